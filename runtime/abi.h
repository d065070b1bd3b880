/* The contract between generated code and the runtime, in C.
 *
 * A compiled program is one constant PdecDescriptor. It lists kernels and says in which order to
 * run them; the runtime supplies the grid, the memory and the threads. Sizes and parameters are not
 * in it: they are scalars that its `constants` kernel computes. */
#ifndef PDEC_RUNTIME_ABI_H
#define PDEC_RUNTIME_ABI_H

// NOLINTBEGIN(modernize-*, performance-enum-size): this header is C
#include <stdint.h>

enum {
  PDEC_MAX_AXES = 9,
  PDEC_NONE = -1,
  PDEC_ALIGNMENT = 8,   /* in doubles: a cache line, and the widest vector */
  PDEC_MOST_LINES = 16, /* that a sweep along the contiguous axis takes at once */
};

/* Tables for each axis, by the number of the point. They go on past both ends. */
enum PdecQuantity {
  PDEC_INDEX,
  PDEC_POSITION,
  PDEC_FACE, /* the lower one */
  PDEC_GAP,  /* to the point below */
  PDEC_WIDTH,
  PDEC_VOLUME,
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
  int64_t first_unknown[PDEC_MAX_AXES];
  int64_t last_unknown[PDEC_MAX_AXES];
  const double* zeros; /* a row as long as any axis */
  double (*expint)(double);
} PdecFrame;

/* A range of points that is not empty. */
typedef struct PdecBox {
  int64_t begin[PDEC_MAX_AXES];
  int64_t end[PDEC_MAX_AXES];
} PdecBox;

/* Returns 0, or 1 if a value of the field that it wrote may not be finite. */
typedef int32_t (*PdecFunction)(const PdecFrame* frame, const PdecBox* box, double* scratch);

typedef struct PdecKernel {
  PdecFunction function;
  uint32_t axes; /* it covers the unknowns along these, and some points before and after them */
  int32_t before[PDEC_MAX_AXES];
  int32_t after[PDEC_MAX_AXES];
  uint32_t ordered_axes; /* along which threads cannot share it out */
  int32_t scratch;       /* doubles for each point of its last axis */
} PdecKernel;

/* Kernels that take turns on a slab of the first axis while it is in the cache. */
typedef struct PdecPass {
  const PdecKernel* kernels;
  const int32_t* lags; /* the rows by which each kernel trails the first; they never decrease */
  int32_t kernel_count;
  int32_t direction; /* in which the slabs must be taken: 1, -1, or 0 for either */
} PdecPass;

/* One way to take a step. Step n, counted from 0, takes turn n modulo their number. */
typedef struct PdecTurn {
  const PdecPass* passes;
  const PdecPass* seam; /* null, or the last pass and the next step's first as one */
  int32_t pass_count;
} PdecTurn;

typedef struct PdecArray {
  uint32_t axes;       /* none: a scalar */
  const char* meaning; /* of a table, to explain a value that is not finite; or null */
} PdecArray;

/* A `site` numbers a place in the source. Members that end in `_id` number a scalar or an array. */

enum PdecSpacing { PDEC_EVEN, PDEC_CLUSTERED, PDEC_MAPPED, PDEC_LISTED };

typedef struct PdecAxis {
  const char* name;
  int32_t site;
  int32_t count_site;
  int32_t has_cells;
  int32_t is_periodic;
  int32_t is_fixed[2]; /* lower and upper: the end node is no unknown */
  int32_t halo;        /* how far beyond the unknowns arrays are read */
  int32_t reach;       /* how far beyond the points the geometry is read */
  int32_t spacing;
  int32_t from_id, to_id, count_id;
  /* The centre and the width of a cluster; the argument and the value of `map`; or the list. */
  int32_t shape_id;
  int32_t shape_count;
  PdecFunction map;
} PdecAxis;

typedef struct PdecParameter {
  const char* name;
  int32_t given_id; /* not a number, unless the definition is to be replaced */
} PdecParameter;

typedef struct PdecTime {
  const char* name;
  int32_t site;
  int32_t steps_site;
  int32_t from_id, to_id, steps_id, step_id;
  int32_t now_id;
} PdecTime;

enum PdecReadingKind {
  PDEC_FORMULA,
  PDEC_AT,
  PDEC_INTEGRAL,
  PDEC_MAXIMUM,
  PDEC_MINIMUM,
  PDEC_FLUX,
  PDEC_END_MAXIMUM
};

/* One step towards an output. A formula's function writes scalars; any other writes the values on
 * one row of the grid to the descriptor's `row_id`, for the runtime to reduce. */
typedef struct PdecReading {
  PdecFunction function;
  int32_t kind;
  int32_t site;
  int32_t result_id;
  int32_t only_unknowns;
  int32_t axis, side;  /* of a flux or an end */
  int32_t position_id; /* of `at`: one scalar for each axis */
  int32_t has_constant_position;
} PdecReading;

enum PdecOutputKind { PDEC_PRINT, PDEC_MAXIMUM_ERROR, PDEC_L2_ERROR, PDEC_OBJECTION };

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
} PdecOutput;

typedef struct PdecDescriptor {
  const char* field_name;
  const PdecAxis* axes;
  const PdecParameter* parameters;
  const PdecArray* arrays;
  const PdecPass* setup; /* tables, factors and the start values */
  const PdecTurn* turns;
  const PdecReading* readings;
  const PdecOutput* outputs;
  PdecFunction constants;
  PdecTime time;
  int32_t axis_count, parameter_count, array_count, setup_count, turn_count;
  int32_t reading_count, output_count;
  int32_t field_id;
  int32_t result_id; /* where a step leaves the field; if that is elsewhere, the two are swapped */
  int32_t row_id;
  int32_t field_site;
  int32_t lines_per_block;
} PdecDescriptor;
// NOLINTEND(modernize-*, performance-enum-size)

#endif
