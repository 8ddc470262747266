/* libtailindex: moving-window estimation of the conditional tail index. It runs on the CPU only.
 *
 * Index the data as a sample, make a plan from the sample and options, and run the plan at points. Then ask
 * for its findings: the reasons not to take the results at their word.
 *
 * Errors    A function returns TAILINDEX_OK or a code, and tailindex_message() then gives the cause. A point without
 *           an estimate is no error: it gets a status.
 * Structs   Zero a struct and set its size, as in `tailindex_options options = {.size = sizeof options};`. A field
 *           left at zero has its default. Later versions only add fields at the end, and accept today's sizes.
 * Memory    Every buffer is the caller's, and none is used after the call that takes it. A result may not overlap an
 *           argument. Pointers may be null only where that is said, or where their count is 0.
 * Handles   Release each with tailindex_free, in any order. One that is freed or of the wrong kind is an error.
 * Threads   Any function may be called from any thread, on the same handles at once, but not from a signal handler.
 * fork      The engine starts at the first call that returns a code, and does not survive fork: in a child of a
 *           process that has started it, every such call returns TAILINDEX_FORKED.
 */
#ifndef TAILINDEX_H
#define TAILINDEX_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tailindex_code {
    TAILINDEX_OK = 0,
    TAILINDEX_INVALID = 1,       /* a bad argument, or data that cannot be used */
    TAILINDEX_TOO_SMALL = 2,     /* the table lacks room; its rows field says how many are needed */
    TAILINDEX_CANCELLED = 3,
    TAILINDEX_OUT_OF_MEMORY = 4,
    TAILINDEX_UNAVAILABLE = 5,   /* the engine cannot be loaded, or the backend cannot run here */
    TAILINDEX_FORKED = 6,
    TAILINDEX_FAILED = 7         /* a fault in the library */
} tailindex_code;

/* Whether a point has an estimate and, if not, the first reason that applies. */
enum tailindex_status {
    TAILINDEX_STATUS_OK = 0,
    TAILINDEX_STATUS_INVALID_POINT = 1,         /* a NaN, an infinity or a latitude beyond 90 degrees */
    TAILINDEX_STATUS_TOO_FEW_POINTS = 2,        /* 1 <= k < m does not hold */
    TAILINDEX_STATUS_NONPOSITIVE_THRESHOLD = 3,
    TAILINDEX_STATUS_TIED_TAIL = 4,             /* the k + 1 largest responses are equal */
    TAILINDEX_STATUS_K_TOO_SMALL = 5,           /* for one of the estimators, or for the check */
    TAILINDEX_STATUS_FAR_FROM_DATA = 6          /* of a risk model; the values are there, but no row supports them */
};

typedef struct tailindex_sample tailindex_sample;   /* data, copied and indexed; it serves any h and k */
typedef struct tailindex_live tailindex_live;       /* a sample that takes rows as they come, and keeps the latest */
typedef struct tailindex_plan tailindex_plan;       /* a sample, with what to compute in each window */
typedef struct tailindex_monitor tailindex_monitor; /* lets another thread watch and cancel a call */

/* ---- The library ---- */

/* Such as "0.1.0". */
const char *tailindex_version(void);

/* Why this thread's last failed call failed, in UTF-8. The next failure on the thread overwrites it. */
const char *tailindex_message(void);

/* Such as "too_few_points"; null if there is no such status. */
const char *tailindex_status_name(int status);

/* Gives what "auto" runs on here: "simd-avx512", "simd-avx2", "simd-128" or "scalar". The text is never freed. */
tailindex_code tailindex_backend(const char **name);

/* Bounds the engine's heap, and the address space that is reserved for it; at least 32 MB. Call it before the engine
 * starts, or set TAILINDEX_MEMORY_MB. Otherwise the heap may fill the machine or, under ulimit -v, half of the address
 * space that is left. A call that needs more returns TAILINDEX_OUT_OF_MEMORY. */
tailindex_code tailindex_limit_memory(size_t bytes);

/* Releases a handle of any kind; null is allowed. Plans and running calls keep what they need alive. */
tailindex_code tailindex_free(void *handle);

/* ---- Samples ---- */

typedef struct tailindex_data {
    size_t size;
    size_t rows;
    size_t dimensions;
    const double *const *covariates; /* covariates[axis][row], finite */
    const double *response;          /* finite; zeros, negative values and ties are allowed */
    const char *metric;              /* "euclidean" (default), "chebyshev", "manhattan", or "haversine": latitude
                                        then longitude in degrees, and h in km */
    const double *periods;           /* null, or a length for each axis, 0 where it is not periodic */
    const char *tail;                /* "upper" (default) or "lower" */
    const double *cap;               /* null, or a timeout or limit: a response at or beyond it is censored */
    const uint8_t *censored;         /* null, or nonzero for each row whose response is only known to be reached */
    const char *const *names;        /* null, or what findings call each covariate and then the response */
    tailindex_monitor *monitor;      /* null, or a monitor that can cancel the indexing */
} tailindex_data;

tailindex_code tailindex_sample_create(const tailindex_data *data, tailindex_sample **sample);

/* Turns times, in seconds since 1970-01-01 00:00 on their own clock, into a covariate. part is "date" (days), "year",
 * "day" (1 to 365, with 29 February at 59.5), "month" or "hour". period, if not null, takes the part's period or 0.
 * calendar is null for the Gregorian, or a name of the CF conventions, such as "360_day" or "noleap". */
tailindex_code tailindex_date_part(
    const char *part, const char *calendar, const double *seconds, size_t count, double *values, double *period);

/* Mends a covariate in place if it has been through single precision, which turns 50.1 into 50.099998 and so loses a
 * lattice's neighbours at exactly h. Any other values stay as they are. */
tailindex_code tailindex_restore_singles(double *values, size_t count);

/* ---- Plans ---- */

/* A figure to derive from each estimate. For each estimator NAME it adds a column, with its _lo and _hi. */
typedef struct tailindex_measure {
    const char *kind;  /* "p": NAME_q_LABEL, the quantile exceeded with probability value
                          "return_period": NAME_rl_LABEL, the level exceeded once in value years
                          "shortfall": NAME_es_LABEL, the mean beyond the quantile for probability value
                          "exceedance": NAME_p_LABEL, the probability of passing the level value
                          "return_period_of": rp_LABEL, the years between passings of it; for a risk model only */
    double value;
    const char *label; /* null for the shortest text of value */
} tailindex_measure;

typedef struct tailindex_options {
    size_t size;
    const double *h;        /* the window's radius: one value for all axes, or one for each */
    size_t h_count;
    int32_t neighbors;      /* or the smallest window that holds this many observations; h then scales the axes */
    int32_t k;              /* how many log-spacings to use */
    double k_fraction;      /* or their share of each window */
    const char *estimators; /* any of "hill,zipf,hz,opt,moment,custom"; default "hill" */
    const double *weights;  /* w(1), ..., w(k) of the estimator "custom" */
    size_t weights_count;
    double rho;             /* the negative second-order parameter of hz and opt; default -1 */
    double level;           /* of the intervals; default 0.95 */
    const tailindex_measure *measures;
    size_t measures_count;
    double per_year;        /* observations per year, for a return period */
    const double *time;     /* one for each row of the sample; makes intervals robust to runs of extremes */
    size_t time_count;
    const char *backend;    /* "auto" (default), "simd" or "scalar" */
    int32_t threads;        /* the most that one call uses; by default one per processor */
    int32_t no_count;       /* nonzero leaves m undefined where k is fixed, which saves time */
    double widen;           /* makes intervals reach this many times as far, to allow for bias; default 1 */
} tailindex_options;

/* How the check treats responses that rounding has made equal. */
typedef struct tailindex_check_options {
    size_t size;
    const char *ties;       /* "spread" (default) moves them at random within their rounding step; or "keep" */
    double rounding_step;   /* by default read off the data */
    uint64_t seed;          /* picks the spreading; default 1 */
} tailindex_check_options;

/* Estimates. Columns: threshold; NAME, NAME_se, NAME_lo and NAME_hi for each estimator; then what options add. */
tailindex_code tailindex_plan_estimate(
    const tailindex_sample *sample, const tailindex_options *options, tailindex_plan **plan);

/* The estimates at one point for every k up to the options' (by default m - 1), a row for each, and `spacing`. */
tailindex_code tailindex_plan_path(
    const tailindex_sample *sample, const tailindex_options *options, tailindex_plan **plan);

/* Tests of each window against a Pareto tail. Columns: threshold, chi2, df, p_value and more. check may be null. */
tailindex_code tailindex_plan_check(
    const tailindex_sample *sample, const tailindex_options *options, const tailindex_check_options *check,
    tailindex_plan **plan);

/* Gives the names of the plan's columns of numbers. They last until the plan is freed. */
tailindex_code tailindex_plan_columns(const tailindex_plan *plan, const char *const **names, size_t *count);

/* Gives the position of one of those names, such as "hill_q_0.001". */
tailindex_code tailindex_plan_column(const tailindex_plan *plan, const char *name, size_t *column);

/* Makes scratch memory for so many calls of tailindex_run_point at once, so that not even the first allocates; 0 means
 * one per processor. It serves plans of estimates, whose options must give h and k, and does nothing for others. */
tailindex_code tailindex_plan_warm_up(const tailindex_plan *plan, size_t threads);

/* Gives the rounding that a check undoes, such as "3 significant digits", or null. It lasts as the names do. */
tailindex_code tailindex_plan_rounding(const tailindex_plan *plan, const char **rounding);

/* ---- Running a plan ---- */

/* count evenly spaced coordinates, both ends included. To run a large grid block by block, with the same coordinates
 * to the bit, take only `length` of them from index `start`. A length of 0 takes all the rest. */
typedef struct tailindex_axis {
    double from, to;
    int32_t count, start, length;
} tailindex_axis;

/* A grid, its last axis varying fastest, or a list. */
typedef struct tailindex_points {
    size_t size;
    size_t dimensions;
    const tailindex_axis *grid;       /* an axis for each dimension; null for a list, which the rest describes */
    size_t count;
    const double *const *coordinates; /* coordinates[axis][point] */
    const double *const *h;           /* h[axis][point], in place of the options' h */
    size_t h_count;                   /* the columns of h: 0, 1 or dimensions */
    const int32_t *k;                 /* null, or k[point] in place of the options' k */
} tailindex_points;

/* Room for results, a row for each point. An undefined count is -1, and an undefined number NaN. */
typedef struct tailindex_table {
    size_t size;
    size_t capacity; /* the rows that each buffer has room for */
    size_t columns;  /* the columns that values has room for: at least the plan's */
    int32_t *m;      /* the observations in the window */
    int32_t *k;
    uint8_t *status; /* a tailindex_status */
    double *values;  /* values[column * capacity + row] */
    size_t rows;     /* out: the rows written, or needed after TAILINDEX_TOO_SMALL; 0 after another failure */
} tailindex_table;

/* Runs at one point, on the calling thread. A plan of estimates then allocates nothing and takes no lock. */
tailindex_code tailindex_run_point(
    const tailindex_plan *plan, const double *point, size_t dimensions, tailindex_table *table);

/* Runs at many points, sharing the work between neighbours; a path takes one point. monitor may be null. */
tailindex_code tailindex_run(
    const tailindex_plan *plan, const tailindex_points *points, tailindex_table *table, tailindex_monitor *monitor);

tailindex_code tailindex_monitor_create(tailindex_monitor **monitor);

/* Makes every call that has this monitor, now or later, return TAILINDEX_CANCELLED within a moment. */
tailindex_code tailindex_monitor_cancel(tailindex_monitor *monitor);

/* Gives the share done, from 0 to 1, that a call last reported. */
tailindex_code tailindex_monitor_progress(const tailindex_monitor *monitor, double *share);

/* ---- Live samples ---- */

/* data gives the dimensions, metric, periods, tail, cap and names, and has no rows. The sample keeps the last `keep`
 * rows, and those younger than max_age by the latest time that it has been given; 0 leaves either limit out. */
tailindex_code tailindex_live_create(const tailindex_data *data, size_t keep, double max_age, tailindex_live **live);

/* Adds a row, which every later call sees; a bad one changes nothing. time is null unless the sample has a max_age.
 * A writer that gets far ahead of the indexing, which has a thread of its own, waits for it. */
tailindex_code tailindex_live_append(
    tailindex_live *live, const double *covariates, size_t dimensions, double response, const double *time);

/* The same for many rows, covariates[axis][row]. They appear all at once or, if one is bad, not at all. */
tailindex_code tailindex_live_append_many(
    tailindex_live *live, const double *const *covariates, size_t dimensions, const double *response,
    const double *time, size_t rows);

/* Moves the clock on, so that rows expire while none arrive. An earlier time changes nothing. */
tailindex_code tailindex_live_advance(tailindex_live *live, double time);

/* Gives the number of rows that are kept. Unless values is null it takes them, in order of arrival, as
 * values[column * capacity + row] with the response after the covariates; or the code is TAILINDEX_TOO_SMALL. */
tailindex_code tailindex_live_rows(const tailindex_live *live, double *values, size_t capacity, size_t *rows);

/* Gives the rows of this moment as an ordinary sample, or null if there are none. monitor may be null. */
tailindex_code tailindex_live_snapshot(
    const tailindex_live *live, tailindex_sample **sample, tailindex_monitor *monitor);

/* Estimates, as from tailindex_plan_estimate; each run sees one moment. The options must give h and k, and no time.
 * The plan's findings cost as much as a snapshot. Those with null for points are kept, and are sought again only when
 * a quarter of the rows has changed. */
tailindex_code tailindex_plan_live(const tailindex_live *live, const tailindex_options *options, tailindex_plan **plan);

/* ---- Risk models ---- */

typedef struct tailindex_risk_options {
    size_t size;
    const tailindex_measure *measures; /* at least one; p may be up to 0.5 */
    size_t measures_count;
    double per_year;                   /* observations per year, for a return period */
    const double *time;                /* one for each row, as coarse as a year; give it for any series */
    size_t time_count;
    const int32_t *over;               /* null, or an axis to average the chance of exceedance over; points omit it */
    double level;                      /* of the intervals; default 0.95 */
    int32_t seed;                      /* picks the rows that are held out together; default 1 */
    int32_t threads;
    const tailindex_plan *fitted;      /* null, or a risk plan of this sample whose fit is to serve new measures */
    tailindex_axis *grid;              /* null, or room for a grid over the data: an axis for each coordinate */
} tailindex_risk_options;

/* Fits a blend of windows that needs no h or k. Run it as any plan: m and k are -1, and each measure has the columns
 * q_LABEL, q_LABEL_lo and q_LABEL_hi, or the like. One point allocates nothing. monitor may be null. */
tailindex_code tailindex_plan_risk(
    const tailindex_sample *sample, const tailindex_risk_options *options, tailindex_plan **plan,
    tailindex_monitor *monitor);

/* How often rows that were held out of the fit passed its quantile for p: overall, and in the worst region. */
typedef struct tailindex_held_out {
    double p, observed, expected, region_observed, region_expected;
    char region[256];
} tailindex_held_out;

/* count takes the number of entries in a risk plan's record, of which at most capacity are written. */
tailindex_code tailindex_plan_record(
    const tailindex_plan *plan, tailindex_held_out *record, size_t capacity, size_t *count);

/* ---- Findings ---- */

/* A reason to doubt some results, although their status is ok. */
typedef struct tailindex_finding {
    char code[32];      /* such as "capped"; a code keeps its meaning, and later versions may add others */
    double share;       /* of the windows that it affects, from 0 to 1 */
    char message[1024]; /* one sentence, in UTF-8: which way the answer errs, and what to do */
} tailindex_finding;

/* Looks at up to 128 of the windows at the points. With null for points it looks all over the sample, which serves a
 * caller of tailindex_run_point. count takes the number of findings, of which at most capacity are written. monitor may
 * be null. */
tailindex_code tailindex_findings(
    const tailindex_plan *plan, const tailindex_points *points, tailindex_finding *findings, size_t capacity,
    size_t *count, tailindex_monitor *monitor);

/* ---- Choosing h, k, rho and a grid ---- */

enum tailindex_chosen {
    TAILINDEX_CHOSE_H = 1,
    TAILINDEX_CHOSE_K = 2,
    TAILINDEX_CHOSE_RHO = 4,
    TAILINDEX_CHOSE_GRID = 8,
    TAILINDEX_CHOSE_WIDEN = 16
};

/* What a job is for, and the options that it ends up with. Those reproduce its results. */
typedef struct tailindex_job {
    size_t size;
    const char *kind;                     /* "estimate" (default), "check" or "path", which needs no k */
    const tailindex_check_options *check; /* for a check; may be null */
    int32_t choose_rho;                   /* nonzero estimates rho from the windows */
    int32_t chosen;                       /* out: a sum of tailindex_chosen */
    double *h;                            /* null, or room for dimensions values */
    tailindex_axis *grid;                 /* room for dimensions axes, needed and filled only if points is null */
    size_t h_count;                       /* out, as are the rest */
    int32_t k;
    double k_fraction;
    double rho;
    double widen;
} tailindex_job;

/* Makes a plan, and chooses whichever of h, k and the points is left out, exactly as the command does. The plan's
 * findings include those about the choices. points and monitor may be null. */
tailindex_code tailindex_plan_job(
    const tailindex_sample *sample, const tailindex_options *options, const tailindex_points *points,
    tailindex_job *job, tailindex_plan **plan, tailindex_monitor *monitor);

/* What a selection tries. Lists that are left empty get sensible values. */
typedef struct tailindex_candidates {
    size_t size;
    const char *rule;         /* "mse" (default) or "hill-zipf" */
    const double *h;          /* h[candidate * h_width + axis] */
    size_t h_count;           /* candidates */
    size_t h_width;           /* values in each: 1 or dimensions */
    const int32_t *k;
    size_t k_count;
    const double *k_fraction; /* in place of k */
    size_t k_fraction_count;
} tailindex_candidates;

/* Room for the best pairs (h, k), best first. A capacity of 1 takes just the choice. */
typedef struct tailindex_selection {
    size_t size;
    size_t capacity;
    double *h;          /* room for capacity * dimensions values; filled as h[row * h_width + axis] */
    int32_t *k;         /* 0 where k is a fraction */
    double *k_fraction; /* 0 where k is fixed */
    double *score;      /* lower is better; NaN for a pair that the rule bars */
    size_t h_width;     /* out: dimensions, or 1 for haversine */
    size_t rows;        /* out: the pairs written */
    size_t tried;       /* out: the pairs scored */
    int32_t h_at_edge;  /* out: nonzero if the best h is at an end of its candidates, so a better may lie beyond */
    int32_t k_at_edge;  /* out: the same for k */
    double widen;       /* out: the widening of intervals that goes with the best pair */
    tailindex_finding *findings;
    size_t findings_capacity;
    size_t findings_count; /* out: how many there are; at most findings_capacity are written */
} tailindex_selection;

/* Chooses whichever of h and k the options lack, for estimates at the points.
 * points (default: all over the sample), candidates and monitor may be null. */
tailindex_code tailindex_select(
    const tailindex_sample *sample, const tailindex_options *options, const tailindex_points *points,
    const tailindex_candidates *candidates, tailindex_selection *selection, tailindex_monitor *monitor);

/* Estimates one rho for the whole sample, pooled over the options' windows. monitor may be null. */
tailindex_code tailindex_select_rho(
    const tailindex_sample *sample, const tailindex_options *options, double *rho, tailindex_monitor *monitor);

/* Writes a grid that covers the sample in round steps, an axis for each dimension. */
tailindex_code tailindex_select_grid(const tailindex_sample *sample, tailindex_axis *grid, size_t dimensions);

#ifdef __cplusplus
}
#endif

#endif
