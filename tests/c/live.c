/* A live sample, fed by two threads while a third estimates, equals a fixed one of the rows that it keeps. */
#include "expect.h"

#include <pthread.h>

static tailindex_data data;
static tailindex_live *live;
static const double h = 0.1, centre[] = {0.5, 0.5};
static const tailindex_measure rare = {.kind = "p", .value = 0.001};
static const tailindex_options options = {
    .size = sizeof options, .h = &h, .h_count = 1, .k = 50, .measures = &rare, .measures_count = 1,
};

static void *write_rows(void *unused) {
    for (int i = 0; i < 5 * ROWS; i++) {
        const double x[] = {data.covariates[0][i % ROWS], data.covariates[1][i % ROWS]};
        OK(tailindex_live_append(live, x, 2, 7 * data.response[i % ROWS], NULL));
    }
    return unused;
}

static void expect_same(const tailindex_sample *sample, const tailindex_plan *plan) {
    const tailindex_axis axes[] = {{.from = 0, .to = 1, .count = 4}, {.from = 0, .to = 1, .count = 5}};
    const tailindex_points grid = {.size = sizeof grid, .dimensions = 2, .grid = axes};
    tailindex_plan *fixed;
    OK(tailindex_plan_estimate(sample, &options, &fixed));
    OK(tailindex_plan_warm_up(fixed, 0));
    tailindex_table expected = table_for(fixed, 20), actual = table_for(plan, 20);
    OK(tailindex_run(fixed, &grid, &expected, NULL));
    OK(tailindex_run(plan, &grid, &actual, NULL));
    EXPECT(actual.rows == 20 && !memcmp(actual.m, expected.m, 20 * sizeof *actual.m));
    for (size_t cell = 0; cell < 20 * actual.columns; cell++) EXPECT(NEAR(actual.values[cell], expected.values[cell]));
    free_table(expected), free_table(actual);
    OK(tailindex_free(fixed));
}

static void newest_rows(void) {
    tailindex_data empty = {.size = sizeof empty, .dimensions = 2};
    tailindex_sample *snapshot, *whole;
    tailindex_plan *plan;
    OK(tailindex_live_create(&empty, ROWS, 0, &live));
    OK(tailindex_plan_live(live, &options, &plan));
    OK(tailindex_plan_warm_up(plan, 2));
    tailindex_table table = table_for(plan, 1);
    OK(tailindex_run_point(plan, centre, 2, &table));
    OK(tailindex_live_snapshot(live, &snapshot, NULL));
    EXPECT(*table.status == TAILINDEX_STATUS_TOO_FEW_POINTS && *table.m == 0 && !snapshot);

    pthread_t writers[2];
    for (int i = 0; i < 2; i++) EXPECT(!pthread_create(&writers[i], NULL, write_rows, NULL));
    for (int i = 0; i < 2000; i++) OK(tailindex_run_point(plan, centre, 2, &table));
    for (int i = 0; i < 2; i++) pthread_join(writers[i], NULL);
    OK(tailindex_live_append_many(live, data.covariates, 2, data.response, NULL, ROWS));

    OK(tailindex_sample_create(&data, &whole));
    OK(tailindex_live_snapshot(live, &snapshot, NULL));
    expect_same(whole, plan);
    expect_same(snapshot, plan);

    static double values[3][ROWS];
    size_t rows, position, findings;
    FAILS(tailindex_live_rows(live, *values, 5, &rows), TAILINDEX_TOO_SMALL, "has 20000");
    OK(tailindex_live_rows(live, *values, rows, &rows));
    EXPECT(!memcmp(values[1], data.covariates[1], sizeof *values) && !memcmp(values[2], data.response, sizeof *values));
    OK(tailindex_findings(plan, NULL, NULL, 0, &findings, NULL));
    EXPECT(findings == 0);

    /* The plan keeps its sample alive. */
    OK(tailindex_free(live));
    OK(tailindex_run_point(plan, centre, 2, &table));
    OK(tailindex_plan_column(plan, "hill_q_0.001", &position));
    EXPECT(&table.values[position] == column(plan, &table, "hill_q_0.001") && table.values[position] > 10);
    REFUSED(tailindex_plan_column(plan, "p999", &position), "hill_q_0.001");
    REFUSED(tailindex_live_advance(live, 0), "freed");
    free_table(table);
    OK(tailindex_free(plan));
    OK(tailindex_free(whole));
    OK(tailindex_free(snapshot));
}

static void ages_and_mistakes(void) {
    tailindex_data empty = {.size = sizeof empty, .dimensions = 2};
    REFUSED(tailindex_live_create(&empty, 0, 0, &live), "rows to keep");
    REFUSED(tailindex_live_create(&data, 10, 0, &live), "starts empty");
    EXPECT(!live);
    OK(tailindex_live_create(&empty, 0, 10, &live));

    size_t rows;
    tailindex_plan *plan;
    OK(tailindex_live_append_many(live, data.covariates, 2, data.response, (const double[]){1, 2, 3}, 3));
    REFUSED(tailindex_live_append(live, centre, 2, 1, NULL), "needs a time");
    REFUSED(tailindex_live_append(live, centre, 2, NAN, &(double){99}), "finite");
    REFUSED(tailindex_live_append(live, NULL, 2, 1, &(double){99}), "null");
    REFUSED(tailindex_plan_live(live, &(tailindex_options){.size = sizeof options, .k = 5}, &plan), "bandwidth");
    OK(tailindex_live_advance(live, 11));
    OK(tailindex_live_rows(live, NULL, 0, &rows));
    EXPECT(rows == 2);
    OK(tailindex_free(live));
}

static size_t findings_of(const tailindex_plan *plan, const tailindex_points *points) {
    size_t count;
    OK(tailindex_findings(plan, points, NULL, 0, &count, NULL));
    return count;
}

/* One fill value is a finding at once at given points, and without points when a quarter of the rows is new. */
static void findings_are_renewed(void) {
    const tailindex_axis axes[] = {{.from = 0.4, .to = 0.6, .count = 2}, {.from = 0.4, .to = 0.6, .count = 2}};
    const tailindex_points grid = {.size = sizeof grid, .dimensions = 2, .grid = axes};
    tailindex_plan *plan;
    OK(tailindex_live_create(&(tailindex_data){.size = sizeof data, .dimensions = 2}, ROWS, 0, &live));
    OK(tailindex_plan_live(live, &options, &plan));
    EXPECT(findings_of(plan, NULL) == 0);
    OK(tailindex_live_append_many(live, data.covariates, 2, data.response, NULL, ROWS));
    EXPECT(findings_of(plan, NULL) == 0);

    OK(tailindex_live_append(live, centre, 2, 9.96921e36, NULL));
    OK(tailindex_live_append_many(live, data.covariates, 2, data.response, NULL, ROWS / 4 - 1));
    EXPECT(findings_of(plan, &grid) > 0 && findings_of(plan, NULL) == 0);
    OK(tailindex_live_append(live, centre, 2, 1, NULL));
    EXPECT(findings_of(plan, NULL) > 0 && findings_of(plan, NULL) > 0);
    OK(tailindex_free(plan));
    OK(tailindex_free(live));
}

int main(void) {
    data = simulated();
    newest_rows();
    ages_and_mistakes();
    findings_are_renewed();
    return 0;
}
