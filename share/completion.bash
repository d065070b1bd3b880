# Completion for pdec in bash, and in zsh after `autoload bashcompinit; bashcompinit`.
# Commands, options and schemes come from pdec itself, so they are never out of date.

_pdec_words() {
  local program=$1 previous=$2 current=$3 command=${COMP_WORDS[1]}
  case $previous in
    --solve | analyze) "$program" schemes | grep -o '^[a-z0-9_]*(' | tr -d '(' ;;
    --emit | --in | --vector-width)
      "$program" "$command" --help | sed -n "s/^ *$previous [^{]*{\([^}]*\)}.*/\1/p" | tr , '\n'
      ;;
    *)
      if [[ $current == -* ]]; then
        ((COMP_CWORD == 1)) && command=
        "$program" ${command:+"$command"} --help | grep -o '^ *\(-.,\)\?--[a-z-]*' | grep -o -- '--.*'
      elif ((COMP_CWORD == 1)); then
        "$program" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]*\) .*/\1/p'
      fi
      ;;
  esac 2>/dev/null
}

_pdec() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} word
  COMPREPLY=()
  while read -r word; do
    [[ $word == "$current"* ]] && COMPREPLY+=("$word")
  done < <(_pdec_words "${COMP_WORDS[0]}" "$previous" "$current")
  return 0
}

# Where nothing fits, the shell offers files.
complete -o default -F _pdec pdec
