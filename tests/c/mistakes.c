/* Each mistake of a caller gets a code and a message, and harms nothing. */
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "expect.h"

static const double h = 0.1, point[] = {0.5, 0.5};
static const tailindex_options options = {.size = sizeof options, .h = &h, .h_count = 1, .k = 50};
static tailindex_data data;
static tailindex_sample *sample;
static tailindex_plan *plan;
static tailindex_table table;

/* Refuses a call in which `changed` is a copy of a good struct with one mistake. */
#define WITH(good, mistake, call, words)                                                                              \
    do {                                                                                                              \
        __typeof__(((void)0, good)) changed = good;                                                                   \
        changed.mistake;                                                                                              \
        REFUSED(call, words);                                                                                         \
    } while (0)

static void bad_data(void) {
    tailindex_sample *made = sample;
    REFUSED(tailindex_sample_create(NULL, &made), "data is null");
    EXPECT(made == NULL);
    REFUSED(tailindex_sample_create(&data, NULL), "sample is null");
#define DATA(mistake, words) WITH(data, mistake, tailindex_sample_create(&changed, &made), words)
    DATA(size = 0, "data->size");
    DATA(size = (size_t)-1, "data->size");
    DATA(rows = 0, "no rows");
    DATA(rows = (size_t)-1, "at most");
    DATA(dimensions = 0, "at least one covariate");
    DATA(dimensions = (size_t)-1, "at most");
    DATA(covariates = NULL, "data->covariates is null");
    DATA(covariates = ((const double *[]){data.response, NULL}), "data->covariates[1] is null");
    DATA(response = NULL, "data->response is null");
    DATA(metric = "cosine", "euclidean, chebyshev");
    DATA(tail = "\xff", "upper, lower");
    DATA(periods = ((double[]){0, -1}), "period");
}

static void bad_options(void) {
    tailindex_plan *made;
    REFUSED(tailindex_plan_estimate(NULL, &options, &made), "sample is null");
    REFUSED(tailindex_plan_path(sample, NULL, &made), "options is null");
    REFUSED(tailindex_plan_check(sample, &options, NULL, NULL), "plan is null");
    REFUSED(tailindex_plan_check(sample, &options, &(tailindex_check_options){.size = 1}, &made), "check->size");
#define OPTIONS(mistake, words) WITH(options, mistake, tailindex_plan_estimate(sample, &changed, &made), words)
    OPTIONS(size -= 16, "options->size");
    OPTIONS(h = NULL, "options->h is null");
    OPTIONS(h = (double[]){-1}, "positive");
    OPTIONS(k_fraction = 0.1, "not both");
    OPTIONS(rho = 1, "negative");
    OPTIONS(level = NAN, "level");
    OPTIONS(estimators = "hill,pickands", "'pickands'");
    OPTIONS(estimators = "custom", "weights");
    OPTIONS(weights_count = 3, "options->weights is null");
    OPTIONS(measures_count = 1, "options->measures is null");
    OPTIONS(time_count = ROWS, "options->time is null");
    OPTIONS(threads = -1, "threads");
    OPTIONS(backend = "fast", "auto, simd, scalar");

    tailindex_options gpu = options;
    gpu.backend = "gpu";
    FAILS(tailindex_plan_estimate(sample, &gpu, &made), TAILINDEX_UNAVAILABLE, "CPU only");
}

static void a_later_header_works_until_it_uses_what_is_new(void) {
    struct { tailindex_options known; double added; } later = {options, 0};
    tailindex_plan *made;
    later.known.size = sizeof later;
    OK(tailindex_plan_estimate(sample, &later.known, &made));
    OK(tailindex_free(made));
    later.added = 1;
    REFUSED(tailindex_plan_estimate(sample, &later.known, &made), "this version");
}

static void bad_runs(void) {
    const tailindex_axis axes[] = {{.to = 1, .count = 2}, {.to = 1, .count = 2}};
    const tailindex_axis huge[] = {{.to = 1, .count = INT32_MAX}, {.to = 1, .count = INT32_MAX}};
    const tailindex_axis beyond[] = {axes[0], {.to = 1, .count = 2, .start = 1, .length = 2}};
    const tailindex_points grid = {.size = sizeof grid, .dimensions = 2, .grid = axes};
    REFUSED(tailindex_run_point(plan, NULL, 2, &table), "point is null");
    REFUSED(tailindex_run_point(plan, point, 1, &table), "per covariate: 2, not 1");
    REFUSED(tailindex_run_point(plan, point, 2, NULL), "table is null");
    REFUSED(tailindex_run(plan, NULL, &table, NULL), "points is null");
#define POINTS(mistake, words) WITH(grid, mistake, tailindex_run(plan, &changed, &table, NULL), words)
    POINTS(size = 8, "points->size");
    POINTS(grid = NULL, "points->coordinates is null");
    POINTS(grid = huge, "in blocks");
    POINTS(grid = beyond, "2");
    POINTS(dimensions = 0, "axis");
    POINTS(count = 4, "has a grid");
#define TABLE(mistake, words)                                                                                         \
    WITH(table, mistake, tailindex_run(plan, &grid, &changed, NULL), words);                                          \
    WITH(table, mistake, tailindex_run_point(plan, point, 2, &changed), words)
    TABLE(size = 0, "table->size");
    TABLE(capacity = (size_t)-1, "at most");
    TABLE(columns = 4, "4 columns");
    TABLE(m = NULL, "table->m");
    TABLE(k = NULL, "table->k");
    TABLE(status = NULL, "table->status");
    TABLE(values = NULL, "table->values");

    tailindex_table small = table;
    small.capacity = 3;
    FAILS(tailindex_run(plan, &grid, &small, NULL), TAILINDEX_TOO_SMALL, "3 rows");
    EXPECT(small.rows == 4);
}

static void bad_selections(void) {
    double room[4];
    int32_t k;
    const tailindex_options none = {.size = sizeof none};
    tailindex_selection best = {
        .size = sizeof best, .capacity = 1, .h = room, .k = &k, .k_fraction = room + 2, .score = room + 3,
    };
    const tailindex_candidates tried = {.size = sizeof tried, .h = &h, .h_count = 1, .h_width = 1};
    REFUSED(tailindex_select(sample, &none, NULL, NULL, NULL, NULL), "selection is null");
    WITH(best, capacity = 0, tailindex_select(sample, &none, NULL, NULL, &changed, NULL), "at least 1");
    WITH(best, score = NULL, tailindex_select(sample, &none, NULL, NULL, &changed, NULL), "selection->score");
    WITH(tried, rule = "best", tailindex_select(sample, &none, NULL, &changed, &best, NULL), "mse, hill-zipf");
    WITH(tried, h_width = 0, tailindex_select(sample, &none, NULL, &changed, &best, NULL), "h_width");
    WITH(tried, k_count = 2, tailindex_select(sample, &none, NULL, &changed, &best, NULL), "candidates->k is null");
    REFUSED(tailindex_select_rho(sample, &options, NULL, NULL), "rho is null");
    REFUSED(tailindex_select_grid(sample, NULL, 2), "grid is null");
    REFUSED(tailindex_select_grid(sample, &(tailindex_axis){0}, 1), "the sample has 2");
}

static void bad_handles(void) {
    tailindex_monitor *monitor;
    size_t count;
    OK(tailindex_monitor_create(&monitor));
    REFUSED(tailindex_monitor_progress(monitor, NULL), "share is null");
    REFUSED(tailindex_run_point((tailindex_plan *)monitor, point, 2, &table), "not a plan");
    OK(tailindex_free(monitor));
    REFUSED(tailindex_monitor_cancel(monitor), "freed");
    REFUSED(tailindex_free(monitor), "freed already");
    REFUSED(tailindex_free(&count), "not one of");
    OK(tailindex_free(NULL));
    REFUSED(tailindex_monitor_create(NULL), "null");
    REFUSED(tailindex_backend(NULL), "null");
    REFUSED(tailindex_plan_columns(plan, NULL, &count), "null");
    REFUSED(tailindex_plan_rounding(plan, NULL), "null");
    EXPECT(!tailindex_status_name(-1) && !tailindex_status_name(TAILINDEX_STATUS_FAR_FROM_DATA + 1));
}

static void in_a_child(tailindex_code wanted) {
    int status;
    pid_t child = fork();
    if (!child) {
        tailindex_sample *made;
        alarm(60);
        EXPECT(tailindex_sample_create(&data, &made) == wanted && (!wanted || strstr(tailindex_message(), "fork")));
        exit(0);
    }
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
}

int main(void) {
    data = simulated();
    EXPECT(strchr(tailindex_version(), '.') && !*tailindex_message());
    in_a_child(TAILINDEX_OK);
    EXPECT(!chdir("/")); /* The engine is found all the same. */
    signal(SIGPIPE, SIG_DFL);
    OK(tailindex_sample_create(&data, &sample));
    EXPECT(signal(SIGPIPE, SIG_DFL) == SIG_DFL);
    OK(tailindex_plan_estimate(sample, &options, &plan));
    table = table_for(plan, 4);

    bad_data();
    bad_options();
    a_later_header_works_until_it_uses_what_is_new();
    bad_runs();
    bad_selections();
    bad_handles();
    in_a_child(TAILINDEX_FORKED);

    OK(tailindex_run_point(plan, point, 2, &table));
    EXPECT(table.rows == 1 && table.status[0] == TAILINDEX_STATUS_OK);
    return 0;
}
