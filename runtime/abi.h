/* The contract between generated code and the runtime, in C.
 *
 * A compiled program is one constant PdecDescriptor. It lists kernels and says in which order to
 * run them; the runtime supplies the grid, the memory and the threads. Sizes and parameters are not
 * in it: they are scalars that its `constants` kernel computes.
 *
 * Padding is spelled out, so that every byte of a descriptor is the same in each compile. */
#ifndef PDEC_RUNTIME_ABI_H
#define PDEC_RUNTIME_ABI_H

// NOLINTBEGIN(modernize-*, performance-enum-size): this header is C
#include <stdint.h>

enum {
  PDEC_MAX_AXES = 9,
  PDEC_MAX_FIELDS = 64,
  PDEC_NONE = -1,
  PDEC_ALIGNMENT = 8,   /* in doubles: a cache line, and the widest vector */
  PDEC_MOST_LINES = 16, /* that a sweep along the contiguous axis takes at once */
  PDEC_SHORTEST_FOLD =
      256, /* on a shorter line, joining the blocks costs more than the lanes gain */
  /* By how many points a folded line may run past its end, in its arrays and its scratch. */
  PDEC_FOLD_OVERRUN = 2 * PDEC_MOST_LINES * PDEC_ALIGNMENT,
  PDEC_MOST_PREFETCHES = 4, /* of one kernel */
  /* A pass over fewer points takes hardly longer than waking a thread, and fits in one core's
     cache. */
  PDEC_FEWEST_SHARED = 100000,
};

/* Tables for each axis, by the number of the point. They go on past both ends. */
enum PdecQuantity {
  PDEC_INDEX,
  PDEC_POSITION,
  PDEC_FACE, /* the lower one */
  PDEC_GAP,  /* to the point below */
  PDEC_WIDTH,
  PDEC_VOLUME,
  PDEC_SHELL, /* the volume, with the areas of a radius */
  PDEC_QUANTITY_COUNT
};

/* What a kernel sees of a running solver. Scalars and arrays share one numbering. */
typedef struct PdecFrame {
  double* scalars;
  /* Point (i, j, ...) is at arrays[id][i*stride + j*stride + ...], over the array's own axes. The
   * last of those is contiguous, and its first unknown is aligned. */
  double* const* arrays;
  const int64_t* strides; /* [PDEC_MAX_AXES*(the array's axes as bits) + axis] */
  const double* geometry[PDEC_MAX_AXES][PDEC_QUANTITY_COUNT];
  int64_t points[PDEC_MAX_AXES];
  int64_t first_unknown[PDEC_MAX_AXES]; /* of this rank */
  int64_t last_unknown[PDEC_MAX_AXES];
  const double* zeros; /* a row as long as any axis */
  double (*expint)(double);
  /* `values` has each argument for all lanes, and gets the results in the place of the first. */
  void (*look_up)(const struct PdecFrame* frame, int32_t input, uint32_t slopes, int32_t lanes,
                  double* values);
  const void* inputs;
} PdecFrame;

/* A range of points that is not empty. */
typedef struct PdecBox {
  int64_t begin[PDEC_MAX_AXES];
  int64_t end[PDEC_MAX_AXES];
} PdecBox;

/* What a thread has to itself. Only the kernels of passes use it. */
typedef struct PdecWorkspace {
  double* scratch;
  /* Arrays as large as the grid, moved on to the next slab; then nulls. As a kernel goes through
   * its points, it prefetches the same points of these. */
  const double* ahead[PDEC_MOST_PREFETCHES];
} PdecWorkspace;

/* Returns 0, or 1 if a value of a field that it wrote may not be finite. */
typedef int32_t (*PdecFunction)(const PdecFrame* frame, const PdecBox* box,
                                PdecWorkspace* workspace);

typedef struct PdecKernel {
  PdecFunction function;
  /* Null, or the same for a long single line, if the scalar `folded_unless_id` is zero. */
  PdecFunction folded;
  int32_t folded_unless_id;
  uint32_t axes; /* it covers the unknowns along these, and some points before and after them */
  int32_t before[PDEC_MAX_AXES];
  int32_t after[PDEC_MAX_AXES];
  uint32_t ordered_axes; /* along which threads cannot share it out */
  int32_t rereads_rows;  /* its stencil reaches to other rows */
  int32_t scratch;       /* doubles for each point of its last axis */

  /* Without a function: the service that does the work, and its grids, which may be the same. */
  int32_t service, grid_count;
  int32_t padding;
  const int32_t* input_ids;
  const int32_t* output_ids;
} PdecKernel;

/* A nonlinear stage. A round of its passes computes the grids `next` from the grids `iterate`.
 * Lists of grids, here and below, have one for each field. */
typedef struct PdecIteration {
  const char* title; /* of the stage, for errors */
  const int32_t* iterate_ids;
  const int32_t* next_ids;
  const int32_t* before_ids; /* spare grids, if a step may be shortened; or null */
  /* Without a count, a round raises these to each field's largest residual, change and next value.
   */
  const int32_t* residual_ids;
  const int32_t* change_ids;
  const int32_t* size_ids;
  int32_t site;
  int32_t count; /* of rounds; 0: until it converges */
  int32_t is_newton;
  int32_t padding;
} PdecIteration;

/* An array as large as the grid that a pass goes through. */
typedef struct PdecStream {
  int32_t array_id;
  int32_t kernel; /* that prefetches it */
  int32_t lead;   /* the rows by which its first use is ahead of that kernel */
} PdecStream;

/* Grids that one kernel of a pass writes and a later one reads beyond a rank's slab. Neighbours
 * take such a pass in opposite directions, so both reach the face between them at its start, or
 * both at its end. */
typedef struct PdecInnerHalo {
  const int32_t* grid_ids;
  int32_t grid_count;
  int32_t writer, reader; /* among the pass's kernels */
  int32_t padding;
} PdecInnerHalo;

/* Kernels that take turns on a slab of the first axis while it is in the cache. */
typedef struct PdecPass {
  const PdecKernel* kernels;
  const int32_t* lags; /* the rows by which each kernel trails the first; they never decrease */
  const PdecIteration* iteration; /* null, or what repeats it together with its neighbours */
  const PdecStream* streams;
  const struct PdecPass* alone;    /* null, or what one thread does instead, with the same bits */
  const PdecInnerHalo* inner_halo; /* or null */
  const int32_t* halo_ids;         /* the other grids that it reads beyond a rank's slab */
  int32_t kernel_count, stream_count, halo_count;
  int32_t relay;     /* 0, or the direction in which the ranks must take it one after the other */
  int32_t has_slabs; /* else it is one kernel, which may have a box of its own */
  int32_t direction; /* in which the slabs must be taken: 1, -1, or 0 for either */
} PdecPass;

/* One way to take a step. */
typedef struct PdecTurn {
  const PdecPass* passes;
  const PdecPass* seam;      /* null, or the last pass and the next step's first as one */
  const int32_t* result_ids; /* where it leaves the next fields */
  int32_t pass_count;
  int32_t update_count; /* of its first passes, which fill tables. They come before a seam too */
} PdecTurn;

/* A scheme. Its step n, counted from 0, takes turn n modulo their number. */
typedef struct PdecMethod {
  const PdecTurn* firsts; /* if there are any, a step that begins the scheme takes these instead */
  const PdecTurn* turns;
  const int32_t* other_ids; /* null, or the fields one step back; at first, their velocities */
  int32_t first_count, turn_count;
  int32_t staggers_ranks; /* every second rank is one turn ahead, in the mirror image */
  int32_t padding;
} PdecMethod;

typedef struct PdecArray {
  uint32_t axes;     /* none: a scalar */
  int32_t is_row;    /* a reading or a matrix writes its values there */
  const char* fault; /* of a table: what it means if a value is not finite; or null */
} PdecArray;

enum PdecEntries { PDEC_ALL_ENTRIES, PDEC_ENTRIES_BELOW, PDEC_DIAGONAL_ENTRIES };

/* Along one axis, the entries of a spectral derivative's matrix that count. */
typedef struct PdecMask {
  int32_t entries;
  int32_t shift; /* the differentiated values are those of the points so far away */
} PdecMask;

/* In the rows of one field: another, `offset` points away, differentiated `order` times along
 * spectral axes. The two are numbered among the matrix's fields. */
typedef struct PdecTerm {
  int32_t row, column;
  int32_t offset[PDEC_MAX_AXES];
  int32_t order[PDEC_MAX_AXES];
  PdecMask mask[PDEC_MAX_AXES];
  /* PDEC_NONE, or a matrix in the same fields. What is differentiated is then the result of its
   * first field's rows. */
  int32_t inner;
  int32_t row_id;
} PdecTerm;

/* The function writes each term's weights on one row of the grid to the term's `row_id`. What lies
 * beyond the unknowns counts as zero. */
typedef struct PdecMatrix {
  PdecFunction function;
  const PdecTerm* terms;
  const int32_t* fields;
  int32_t term_count, field_count;
  int32_t varies_in_time;
  int32_t holds_iterates; /* it reads grids */
} PdecMatrix;

/* A `site` numbers a place in the source. Members that end in `_id` number a scalar or an array. */

enum PdecServiceKind {
  PDEC_SPARSE_SOLVE,
  PDEC_SPECTRAL_SOLVE,
  PDEC_SPECTRAL_DERIVATIVE,
  PDEC_PROJECTION, /* of the formula that is its matrix's one weight */
  PDEC_SLAB_JOIN,
  PDEC_HAND_OVER
};

/* Work on a whole grid that the runtime does. */
typedef struct PdecService {
  const char* title; /* of the stage, for errors */
  /* Those between ranks work on arrays without the cut axis. A join's inputs are the entries of a
   * slab's rows in a ReducedSystem, and its outputs the unknowns before the slab and after it. */
  const int32_t* input_ids;
  const int32_t* output_ids;
  int32_t input_count, output_count, before_count;
  int32_t direction;    /* of their sweep: 1 or -1 */
  int32_t is_staggered; /* on the neighbours, that is the opposite */
  int32_t kind;
  int32_t site;
  int32_t matrix;
  uint32_t transformed; /* the spectral axes in whose modes it works */
  int32_t order;        /* of a derivative */
  PdecMask mask;        /* likewise */
} PdecService;

enum PdecNumberKind { PDEC_NORM, PDEC_MAX_DIAGONAL, PDEC_GAMMA1, PDEC_GAMMA2, PDEC_SIGN };

/* A number that the runtime measures on a matrix, at the start values. */
typedef struct PdecNumber {
  int32_t kind;
  int32_t site;
  int32_t result_id;
  int32_t matrix;      /* F[0] for a gamma */
  int32_t relative_to; /* the other parts for a gamma; else PDEC_NONE, or M to be inverted */
  /* PDEC_NONE, or a matrix whose weights are the lower triangle of a quadratic form in each point's
   * differences to its neighbours. It says how to share out the energy of F[0]. */
  int32_t slope_form;
} PdecNumber;

enum PdecInputKind { PDEC_DATA, PDEC_TABLE, PDEC_POSITIONS };

/* A file that the program reads. Its numbers are no part of the code. */
typedef struct PdecInput {
  const char* name;
  const char* file;
  int32_t kind;
  int32_t site;
  int32_t argument_count;
  int32_t axes[PDEC_MAX_AXES]; /* of data, for each argument */
} PdecInput;

enum PdecSpacing { PDEC_EVEN, PDEC_CLUSTERED, PDEC_MAPPED, PDEC_LISTED };

typedef struct PdecAxis {
  const char* name;
  int32_t site;
  int32_t count_site;
  int32_t has_cells;
  int32_t is_periodic;
  int32_t radial_power; /* of r in the area of a face */
  int32_t is_fixed[2];  /* lower and upper: the end node is no unknown */
  int32_t halo;         /* how far beyond the unknowns arrays are read */
  int32_t reach;        /* how far beyond the points the geometry is read */
  int32_t spacing;
  int32_t from_id, to_id, count_id;
  /* The centre and the width of a cluster; the argument and the value of `map`; or the list. */
  int32_t shape_id;
  int32_t shape_count;
  int32_t input;       /* that has the list instead, or PDEC_NONE */
  int32_t position_id; /* where a projection's formula finds its position along this axis */
  int32_t padding;
  PdecFunction map;
} PdecAxis;

/* An end node is stored unless all fields fix it. Those that do hold zero there. */
typedef struct PdecField {
  const char* name;
  int32_t site;
  int32_t grid_id;
  int32_t multiplier_id;  /* of its constraint, or PDEC_NONE */
  uint32_t fixed_ends[2]; /* the axes whose lower and upper end nodes it fixes */
  int32_t padding;
} PdecField;

typedef struct PdecParameter {
  const char* name;
  int32_t given_id; /* not a number, unless the definition is to be replaced */
  int32_t value_id;
} PdecParameter;

/* A constant that shaped the code, which is right only as long as this keeps its value. */
typedef struct PdecDecision {
  const char* what;
  int32_t site;
  int32_t value_id;
} PdecDecision;

typedef struct PdecTime {
  const char* name;
  int32_t site;
  int32_t steps_site;
  int32_t from_id, to_id, steps_id, step_id;
} PdecTime;

/* Each of the first steps is taken as substeps of another scheme. */
typedef struct PdecStart {
  const PdecMethod* method;
  int32_t steps_id, steps_site;
  int32_t substeps_id, substeps_site;
} PdecStart;

/* A step is repeated until the residual is small. */
typedef struct PdecSteady {
  const PdecTurn* residual; /* its result is F, and it changes no layer */
  int32_t matrix;           /* of F */
  int32_t inverts_operator; /* the scheme solves with F itself, which then must be regular */
  int32_t site, scheme_site;
  int32_t tolerance_id, tolerance_site;
  int32_t max_steps_id, max_steps_site;
} PdecSteady;

enum PdecReadingKind {
  PDEC_FORMULA,
  PDEC_AT,
  PDEC_INTEGRAL,
  PDEC_MAXIMUM,
  PDEC_MINIMUM,
  PDEC_FLUX,
  PDEC_END_MAXIMUM,
  PDEC_VALUES
};

/* One step towards an output. A formula's function writes scalars; any other writes the values on
 * one row of the grid to the descriptor's `row_id`, for the runtime to reduce. */
typedef struct PdecReading {
  PdecFunction function;
  const PdecPass* preparation; /* fills the grids of its spectral derivatives */
  const int32_t* halo_ids;     /* as of a pass */
  int32_t preparation_count, halo_count;
  int32_t padding;
  int32_t kind;
  int32_t site;
  int32_t result_id;
  uint32_t fixed_ends[2]; /* the axes whose lower and upper end nodes take no part */
  int32_t mask_id;     /* PDEC_NONE, or a second row, which is 0 at further points that take none */
  int32_t axis, side;  /* of a flux or an end */
  uint32_t sliced;     /* the axes along which values are taken at one position */
  int32_t position_id; /* of `at` or a slice: one scalar for each axis */
  int32_t has_constant_position;
  int32_t stays_inside; /* a position outside an axis is moved to its end */
  /* PDEC_NONE, or a matrix whose weights are a position for each point. The result is then a grid.
   */
  int32_t positions;
} PdecReading;

enum PdecOutputKind {
  PDEC_PRINT,
  PDEC_MAXIMUM_ERROR,
  PDEC_L2_ERROR,
  PDEC_OBJECTION,
  PDEC_SPREAD, /* taken once, before anything else */
  PDEC_VIEW    /* the values of its last reading */
};

typedef struct PdecOutput {
  const char* name; /* of an objection: the error, if its value is not zero */
  const char* help;
  const int32_t* readings;
  int32_t reading_count;
  int32_t kind;
  int32_t site;
  int32_t value_id;
  int32_t every_id; /* or PDEC_NONE */
  int32_t every_site;
  int32_t file; /* that a view goes to; PDEC_NONE for a field that the solver shows */
  int32_t padding;
} PdecOutput;

/* After its readings, the passes compute the new fields. */
typedef struct PdecEvent {
  const int32_t* time_ids;
  const int32_t* time_sites;
  const int32_t* readings;
  const PdecPass* passes;
  const int32_t* result_ids;
  int32_t time_count, reading_count, pass_count;
  int32_t site;
} PdecEvent;

/* What `save` or `plot` writes. */
typedef struct PdecFile {
  const char* path;
  int32_t site;
  int32_t every_id; /* or PDEC_NONE */
  int32_t every_site;
  int32_t padding;
} PdecFile;

typedef struct PdecDescriptor {
  const PdecField* fields;
  const PdecAxis* axes;
  const PdecParameter* parameters;
  const PdecArray* arrays;
  const PdecPass* start_values;
  const PdecPass* start_slopes; /* their spectral derivatives, which a measured matrix may read */
  const PdecPass* setup;        /* tables and factors, which may need the numbers */
  const PdecMethod* solve;
  const PdecStart* start;   /* or null */
  const PdecTime* time;     /* null for a steady problem, */
  const PdecSteady* steady; /* and this for any other */
  const PdecMatrix* matrices;
  const PdecService* services;
  const PdecNumber* numbers;
  const PdecReading* readings;
  const PdecOutput* outputs;
  const PdecFile* files;
  const PdecEvent* events;
  const PdecInput* inputs;
  const PdecDecision* decisions;
  PdecFunction constants;
  int32_t field_count, axis_count, parameter_count, array_count, start_value_count, setup_count;
  int32_t service_count, number_count, reading_count, output_count, file_count, decision_count;
  int32_t event_count, input_count;
  int32_t activity; /* PDEC_NONE, or a diagonal matrix that is 0 at the points that regions fix */
  int32_t slack_id; /* by how much obstacles are moved away */
  int32_t capacity; /* a diagonal matrix that weighs the inner product, if any needs it */
  int32_t scratch;  /* the most that any kernel needs */
  int32_t now_id;   /* the time */
  int32_t refinement_id; /* the factor by which the steps are more than the program says */
  int32_t row_id;
  int32_t lines_per_block;
  int32_t cut_axis; /* along which each rank has a slab of the grid, or PDEC_NONE */
  int32_t start_slope_count;

  int32_t time_order;
  int32_t is_linear;
} PdecDescriptor;

/* The numbers of an input. */
typedef struct PdecValues {
  const double* values;
  const double* knots; /* of a table: those of each argument in turn */
  int64_t shape[PDEC_MAX_AXES];
  int64_t rank;
} PdecValues;

/* What a built solver knows beside its descriptor. */
typedef struct PdecManifest {
  const PdecDescriptor* descriptor;
  const char* name;
  const char* processor;
  const char* const* features; /* that the code may use, by LLVM's names */
  const char* const* places;   /* "file:line:column" of each site */
  const double* given;         /* to each parameter when it was built, or not a number */
  const PdecValues* inputs;
  int32_t feature_count;
  int32_t is_unconditionally_stable;
} PdecManifest;
// NOLINTEND(modernize-*, performance-enum-size)

#endif
