/* Choices, risk models, findings, censoring and dates, and the structs of earlier headers. */
#include "expect.h"

static const double h = 0.2;
static const tailindex_options given = {.size = sizeof given, .h = &h, .h_count = 1, .k = 100};

static void a_job_reports_options_that_reproduce_it(const tailindex_sample *sample) {
    double chosen_h[2];
    tailindex_axis grid[2];
    tailindex_job job = {.size = sizeof job, .h = chosen_h, .grid = grid, .choose_rho = 1};
    tailindex_options options = {.size = sizeof options, .estimators = "opt"};
    tailindex_plan *automatic, *by_hand;
    OK(tailindex_plan_job(sample, &options, NULL, &job, &automatic, NULL));
    EXPECT(job.chosen == 31 && job.h_count == 2 && job.k_fraction > 0 && job.widen > 1 && job.rho < 0);

    options.h = chosen_h, options.h_count = 2, options.k_fraction = job.k_fraction;
    options.rho = job.rho, options.widen = job.widen;
    OK(tailindex_plan_estimate(sample, &options, &by_hand));
    tailindex_points points = {.size = sizeof points, .dimensions = 2, .grid = grid};
    size_t rows = (size_t)grid[0].count * grid[1].count, count = 9;
    tailindex_table a = table_for(automatic, rows), b = table_for(by_hand, rows);
    OK(tailindex_run(automatic, &points, &a, NULL));
    OK(tailindex_run(by_hand, &points, &b, NULL));
    EXPECT(a.status[0] == TAILINDEX_STATUS_OK && !memcmp(a.values, b.values, rows * a.columns * sizeof(double)));
    OK(tailindex_findings(automatic, &points, NULL, 0, &count, NULL));
    EXPECT(count == 0);

    job.grid = NULL;
    REFUSED(tailindex_plan_job(sample, &given, NULL, &job, &automatic, NULL), "job->grid is null");
    job.kind = "map";
    REFUSED(tailindex_plan_job(sample, &given, &points, &job, &automatic, NULL), "estimate, check, path");
    job.kind = "path", job.choose_rho = 0;
    OK(tailindex_plan_job(sample, &(tailindex_options){.size = sizeof options}, &points, &job, &automatic, NULL));
    EXPECT(job.chosen == TAILINDEX_CHOSE_H && job.k == 0 && job.k_fraction == 0);
}

static double hill_with(tailindex_data data, size_t expected_findings) {
    tailindex_sample *sample;
    tailindex_plan *plan;
    tailindex_finding finding;
    size_t count;
    OK(tailindex_sample_create(&data, &sample));
    OK(tailindex_plan_estimate(sample, &given, &plan));
    OK(tailindex_findings(plan, NULL, &finding, 1, &count, NULL));
    EXPECT(count == expected_findings);
    EXPECT(!count || (!strcmp(finding.code, "capped") && finding.share > 0.5 && strstr(finding.message, "too low")));
    REFUSED(tailindex_findings(plan, NULL, NULL, 1, &count, NULL), "findings is null");

    tailindex_table table = table_for(plan, 1);
    OK(tailindex_run_point(plan, (double[]){0.5, 0.5}, 2, &table));
    return *column(plan, &table, "hill");
}

static void a_cap_is_found_until_it_is_declared(tailindex_data data) {
    static double y[ROWS];
    static uint8_t cut[ROWS];
    const double cap = 8;
    for (int i = 0; i < ROWS; i++) cut[i] = data.response[i] >= cap, y[i] = fmin(data.response[i], cap);
    data.response = y;
    double too_low = hill_with(data, 1);
    data.cap = &cap;
    double mended = hill_with(data, 0);
    data.cap = NULL, data.censored = cut;
    EXPECT(mended > 1.3 * too_low && hill_with(data, 0) == mended);
}

/* A program built with the header of 0.1.0 has shorter structs, and what lies beyond them is not ours. */
static void earlier_structs_are_read_and_written_no_further(tailindex_data data) {
    tailindex_options options = given;
    double best_h[2], fraction, score;
    int32_t k;
    tailindex_selection selection = {.capacity = 1, .h = best_h, .k = &k, .k_fraction = &fraction, .score = &score};
#define SHORTEN(value, field)                                                                                         \
    value.size = offsetof(__typeof__(value), field), memset((char *)&value + value.size, 255, sizeof value - value.size)
    SHORTEN(data, cap);
    SHORTEN(options, widen);
    SHORTEN(selection, widen);
    tailindex_sample *sample;
    OK(tailindex_sample_create(&data, &sample));
    OK(tailindex_select(sample, &options, NULL, NULL, &selection, NULL));
    EXPECT(selection.rows == 1 && k == 100 && isnan(selection.widen) && selection.findings_count == (size_t)-1);
}

static void a_risk_model_is_fitted_once_and_shows_its_record(const tailindex_sample *sample) {
    tailindex_measure measure = {.kind = "p", .value = 0.001};
    tailindex_axis axis;
    tailindex_risk_options options = {
        .size = sizeof options, .measures = &measure, .measures_count = 1, .over = &(int32_t){1}, .grid = &axis,
    };
    tailindex_plan *plan, *inverse;
    OK(tailindex_plan_risk(sample, &options, &plan, NULL));
    EXPECT(axis.from == 0 && axis.to == 1);
    tailindex_table table = table_for(plan, 1);
    OK(tailindex_run_point(plan, (double[]){0.5}, 1, &table));
    double quantile = *column(plan, &table, "q_0.001");
    EXPECT(table.status[0] == TAILINDEX_STATUS_OK && table.m[0] == -1 && fabs(log(quantile / sqrt(1000))) < 0.3);

    measure = (tailindex_measure){.kind = "return_period_of", .value = quantile, .label = "it"};
    options.fitted = plan, options.per_year = 100;
    OK(tailindex_plan_risk(sample, &options, &inverse, NULL));
    OK(tailindex_run_point(inverse, (double[]){0.5}, 1, &table));
    EXPECT(fabs(*column(inverse, &table, "rp_it") - 10) < 0.1);

    tailindex_held_out first;
    size_t count;
    OK(tailindex_plan_record(plan, &first, 1, &count));
    EXPECT(count == 2 && first.p == 0.01 && fabs(first.observed / first.expected - 1) < 0.2 && *first.region);
    OK(tailindex_plan_estimate(sample, &given, &plan));
    REFUSED(tailindex_plan_record(plan, &first, 1, &count), "is not a risk plan");
}

static void dates_have_parts(void) {
    /* 29 February 2000 at 06:00, 1 March 1900, and no time. */
    const double seconds[] = {951804000, -2203891200, NAN};
    double values[3], period;
    OK(tailindex_date_part("day", NULL, seconds, 3, values, &period));
    EXPECT(values[0] == 59.5 && values[1] == 60 && isnan(values[2]) && period == 365);
    OK(tailindex_date_part("hour", NULL, seconds, 1, values, NULL));
    EXPECT(values[0] == 6);
    REFUSED(tailindex_date_part("day", "lunar", seconds, 1, values, NULL), "360_day");
    REFUSED(tailindex_date_part("week", NULL, seconds, 1, values, NULL), "'week'");
}

static void floats_are_restored(void) {
    double values[] = {50.1f, 50.5f};
    OK(tailindex_restore_singles(values, 2));
    EXPECT(values[0] == 50.1 && values[1] == 50.5);
    REFUSED(tailindex_restore_singles(NULL, 2), "values");
}

int main(void) {
    tailindex_data data = simulated();
    tailindex_sample *sample;
    OK(tailindex_sample_create(&data, &sample));
    a_job_reports_options_that_reproduce_it(sample);
    a_cap_is_found_until_it_is_declared(data);
    earlier_structs_are_read_and_written_no_further(data);
    a_risk_model_is_fitted_once_and_shows_its_record(sample);
    dates_have_parts();
    floats_are_restored();

    OK(tailindex_monitor_create(&data.monitor));
    OK(tailindex_monitor_cancel(data.monitor));
    FAILS(tailindex_sample_create(&data, &sample), TAILINDEX_CANCELLED, "cancelled");
    puts("jobs: passed");
}
