/* Every way in, against brute force and against each other, and from several threads. */
#include <pthread.h>
#include <unistd.h>

#include "expect.h"

enum { K = 60, SIDE = 41, POINTS = SIDE * SIDE, THREADS = 6 };

static const double h = 0.1;
static tailindex_data data;
static tailindex_sample *sample;
static tailindex_plan *plan;
static tailindex_table whole;
static const tailindex_options options = {.size = sizeof options, .h = &h, .h_count = 1, .k = K};
static const tailindex_axis axes[] = {{.from = -0.1, .to = 1, .count = SIDE}, {.from = 0, .to = 1, .count = SIDE}};
static const tailindex_points grid = {.size = sizeof grid, .dimensions = 2, .grid = axes};
static double t1[POINTS], t2[POINTS];

static int descending(const void *a, const void *b) {
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

/* Hill's estimate by the definition; NaN if the window is too small. */
static double hill(double a, double b, double radius, int k, int *m, double *threshold) {
    static double window[ROWS];
    *m = 0;
    for (int i = 0; i < ROWS; i++) {
        if (hypot(data.covariates[0][i] - a, data.covariates[1][i] - b) <= radius) window[(*m)++] = data.response[i];
    }
    if (*m <= k) return NAN;
    qsort(window, *m, sizeof *window, descending);
    double sum = 0;
    for (int i = 0; i < k; i++) sum += log(window[i] / window[k]);
    *threshold = window[k];
    return sum / k;
}

static void expect_same(const tailindex_table *table, size_t row, size_t point) {
    EXPECT(table->m[row] == whole.m[point] && table->k[row] == K && table->status[row] == whole.status[point]);
    for (size_t c = 0; c < whole.columns; c++) {
        double found = table->values[c * table->capacity + row], wanted = whole.values[c * POINTS + point];
        EXPECT(found == wanted || (isnan(found) && isnan(wanted)));
    }
}

static void a_grid_matches_brute_force(void) {
    OK(tailindex_run(plan, &grid, &whole, NULL));
    EXPECT(whole.rows == POINTS && whole.status[0] == TAILINDEX_STATUS_TOO_FEW_POINTS);
    for (int i = 0, m; i < POINTS; i += 7) {
        double threshold = NAN, gamma = hill(t1[i], t2[i], h, K, &m, &threshold);
        double found = column(plan, &whole, "hill")[i];
        EXPECT(whole.m[i] == m && (whole.status[i] == TAILINDEX_STATUS_OK) == (m > K));
        EXPECT(m > K ? NEAR(found, gamma) && column(plan, &whole, "threshold")[i] == threshold : isnan(found));
    }
}

/* Single points, a list and a block, with shared handles and with its own; and a message that is its own. */
static void *use_from_a_thread(void *argument) {
    int number = (int)(size_t)argument;
    tailindex_plan *own;
    tailindex_table table = table_for(plan, POINTS + 3);
    const double *coordinates[] = {t1, t2};
    tailindex_points list = {.size = sizeof list, .dimensions = 2, .count = POINTS, .coordinates = coordinates};
    tailindex_axis part[] = {axes[0], axes[1]};
    part[0].start = 5 + number, part[0].length = 9, part[1].start = 11;
    tailindex_points block = {.size = sizeof block, .dimensions = 2, .grid = part};
    tailindex_options wrong = options;
    wrong.k = -100 - number;
    char words[16];
    snprintf(words, sizeof words, "%d", wrong.k);

    for (int round = 0; round < 10; round++) {
        REFUSED(tailindex_plan_estimate(sample, &wrong, &own), words);
        OK(tailindex_plan_estimate(sample, &options, &own));
        for (int i = 0; i < POINTS; i++) {
            OK(tailindex_run_point(plan, (double[]){t1[i], t2[i]}, 2, &table));
            expect_same(&table, 0, i);
        }
        OK(tailindex_run(round % 2 ? own : plan, &list, &table, NULL));
        for (int i = 0; i < POINTS; i++) expect_same(&table, i, i);
        OK(tailindex_run(plan, &block, &table, NULL));
        EXPECT(table.rows == 9 * 30);
        for (int i = 0; i < 9 * 30; i++) expect_same(&table, i, (part[0].start + i / 30) * SIDE + 11 + i % 30);
        OK(tailindex_free(own));
        EXPECT(strstr(tailindex_message(), words));
    }
    free_table(table);
    return NULL;
}

static void threads_agree_to_the_bit(void) {
    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; i++) EXPECT(!pthread_create(&threads[i], NULL, use_from_a_thread, (void *)i));
    for (size_t i = 0; i < THREADS; i++) EXPECT(!pthread_join(threads[i], NULL));
}

static void points_bring_their_own_h_and_k(void) {
    const double a[] = {0.2, 0.7, NAN}, radii[] = {0.05, 0.3, 1}, *coordinates[] = {a, a}, *columns[] = {radii};
    const int32_t k[] = {10, 500, 1};
    tailindex_points list = {
        .size = sizeof list, .dimensions = 2, .count = 3, .coordinates = coordinates,
        .h = columns, .h_count = 1, .k = k,
    };
    tailindex_table table = table_for(plan, 3);
    OK(tailindex_run(plan, &list, &table, NULL));
    double threshold;
    for (int i = 0, m; i < 2; i++)
        EXPECT(NEAR(column(plan, &table, "hill")[i], hill(a[i], a[i], radii[i], k[i], &m, &threshold)));
    EXPECT(!strcmp(tailindex_status_name(table.status[2]), "invalid_point") && table.m[2] == -1);
    free_table(table);
}

static void quantiles_are_weissmans(void) {
    tailindex_measure measures[] = {{"p", 0.001, "1e-3"}, {"return_period", 10, NULL}};
    tailindex_options asked = options;
    asked.measures = measures, asked.measures_count = 2, asked.per_year = 100;
    tailindex_plan *risk;
    OK(tailindex_plan_estimate(sample, &asked, &risk));
    tailindex_table table = table_for(risk, 1);
    OK(tailindex_run_point(risk, (double[]){0.5, 0.5}, 2, &table));
    int m;
    double threshold = NAN, gamma = hill(0.5, 0.5, h, K, &m, &threshold);
    EXPECT(NEAR(*column(risk, &table, "hill_q_1e-3"), threshold * pow(K / (m * 0.001), gamma)));
    EXPECT(NEAR(*column(risk, &table, "hill_rl_10"), *column(risk, &table, "hill_q_1e-3")));
    OK(tailindex_free(risk));
    free_table(table);
}

static void a_path_has_every_k(void) {
    tailindex_plan *path;
    OK(tailindex_plan_path(sample, &options, &path));
    const double point[] = {0.4, 0.6};
    tailindex_table table = {.size = sizeof table};
    FAILS(tailindex_run_point(path, point, 2, &table), TAILINDEX_TOO_SMALL, "60");
    table = table_for(path, table.rows);
    OK(tailindex_run_point(path, point, 2, &table));
    EXPECT(table.rows == K);
    double threshold;
    for (int k = 1, m; k <= K; k++)
        EXPECT(table.k[k - 1] == k && NEAR(column(path, &table, "hill")[k - 1], hill(0.4, 0.6, h, k, &m, &threshold)));
    REFUSED(tailindex_run(path, &grid, &table, NULL), "one point");

    const double *coordinates[] = {&point[0], &point[1]};
    tailindex_points one = {.size = sizeof one, .dimensions = 2, .count = 1, .coordinates = coordinates};
    tailindex_table listed = table_for(path, K);
    tailindex_monitor *monitor;
    OK(tailindex_monitor_create(&monitor));
    OK(tailindex_run(path, &one, &listed, monitor));
    EXPECT(listed.rows == K && !memcmp(listed.values, table.values, K * table.columns * sizeof *table.values));
    OK(tailindex_monitor_cancel(monitor));
    FAILS(tailindex_run(path, &one, &listed, monitor), TAILINDEX_CANCELLED, "cancelled");
    one.k = &(int32_t){5};
    REFUSED(tailindex_run(path, &one, &listed, NULL), "points->k");
    OK(tailindex_free(monitor));
    free_table(listed);
    OK(tailindex_free(path));
    free_table(table);
}

static void the_check_seldom_rejects_a_pareto_tail(void) {
    tailindex_plan *check;
    const char *rounding = "unset";
    tailindex_check_options ties = {.size = sizeof ties, .ties = "spread", .seed = 2};
    OK(tailindex_plan_check(sample, &options, &ties, &check));
    OK(tailindex_plan_rounding(check, &rounding));
    tailindex_table table = table_for(check, POINTS);
    OK(tailindex_run(check, &grid, &table, NULL));
    int rejected = 0;
    for (int i = 0; i < POINTS; i++) rejected += column(check, &table, "p_value")[i] < 0.05;
    EXPECT(!rounding && rejected > POINTS / 100 && rejected < POINTS / 8);
    OK(tailindex_run_point(check, (double[]){t1[800], t2[800]}, 2, &table));
    EXPECT(column(check, &table, "chi2")[0] == column(check, &table, "chi2")[800]);
    OK(tailindex_free(check));
    free_table(table);
}

static void a_selection_ranks_its_candidates(void) {
    double widths[6], fractions[3], scores[3], rho;
    int32_t k[3];
    tailindex_options none = {.size = sizeof none};
    tailindex_selection best = {
        .size = sizeof best, .capacity = 3, .h = widths, .k = k, .k_fraction = fractions, .score = scores,
    };
    tailindex_candidates tried = {
        .size = sizeof tried, .h = (double[]){0.04, 0.2}, .h_count = 2, .h_width = 1,
        .k = (int32_t[]){5, 400}, .k_count = 2,
    };
    OK(tailindex_select(sample, &none, NULL, &tried, &best, NULL));
    EXPECT(best.rows == 3 && best.tried == 4 && best.h_width == 2 && best.h_at_edge && best.k_at_edge);
    EXPECT(widths[0] == 0.2 && widths[1] == 0.2 && k[0] == 400 && fractions[0] == 0 && scores[0] < scores[1]);

    tailindex_axis chosen[2];
    OK(tailindex_select_grid(sample, chosen, 2));
    EXPECT(chosen[1].from == 0 && chosen[1].to == 1 && chosen[1].count > 10);
    OK(tailindex_select_rho(sample, &options, &rho, NULL));
    EXPECT(rho < 0);
}

static void *cancel_once_under_way(void *monitor) {
    for (double share = 0; share == 0; usleep(1000)) OK(tailindex_monitor_progress(monitor, &share));
    OK(tailindex_monitor_cancel(monitor));
    return NULL;
}

static void another_thread_cancels(void) {
    tailindex_options slow = {.size = sizeof slow, .h = (double[]){0.6}, .h_count = 1, .k = 5000};
    tailindex_axis fine[] = {{.to = 1, .count = 2000}, {.to = 1, .count = 2000}};
    tailindex_points many = {.size = sizeof many, .dimensions = 2, .grid = fine};
    tailindex_plan *long_plan;
    tailindex_monitor *monitor;
    pthread_t thread;
    double share;
    OK(tailindex_plan_estimate(sample, &slow, &long_plan));
    OK(tailindex_monitor_create(&monitor));
    tailindex_table table = table_for(long_plan, 2000 * 2000);
    EXPECT(!pthread_create(&thread, NULL, cancel_once_under_way, monitor));
    FAILS(tailindex_run(long_plan, &many, &table, monitor), TAILINDEX_CANCELLED, "cancelled");
    EXPECT(!pthread_join(thread, NULL));
    OK(tailindex_monitor_progress(monitor, &share));
    EXPECT(table.rows == 0 && share > 0 && share < 1);
    OK(tailindex_run(long_plan, &grid, &table, NULL));
    OK(tailindex_free(monitor));
    OK(tailindex_free(long_plan));
    free_table(table);
}

/* The argument is the backend that this run should get. */
int main(int count, char **arguments) {
    const char *backend;
    OK(tailindex_backend(&backend));
    EXPECT(count == 2 && !strcmp(backend, arguments[1]));
    for (int i = 0; i < POINTS; i++) {
        t1[i] = i / SIDE == SIDE - 1 ? 1 : -0.1 + i / SIDE * (1.1 / (SIDE - 1));
        t2[i] = i % SIDE * (1.0 / (SIDE - 1));
    }
    data = simulated();
    OK(tailindex_sample_create(&data, &sample));
    OK(tailindex_plan_estimate(sample, &options, &plan));
    whole = table_for(plan, POINTS);

    a_grid_matches_brute_force();
    threads_agree_to_the_bit();
    points_bring_their_own_h_and_k();
    quantiles_are_weissmans();
    a_path_has_every_k();
    the_check_seldom_rejects_a_pareto_tail();
    a_selection_ranks_its_candidates();
    another_thread_cancels();

    OK(tailindex_free(sample));
    a_grid_matches_brute_force(); /* A plan outlives its sample's handle. */
    OK(tailindex_free(plan));
    return 0;
}
