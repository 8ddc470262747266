/* The main job, from a program that finds the library through pkg-config. */
#include <stdio.h>
#include <tailindex.h>

enum { MOST_ROWS = 10000, COLUMNS = 5 };

int main(int count, char **arguments) {
    static double x1[MOST_ROWS], x2[MOST_ROWS], y[MOST_ROWS];
    FILE *file = count == 2 ? fopen(arguments[1], "r") : NULL;
    size_t n = 0;
    while (file && n < MOST_ROWS && fscanf(file, "%*[^\n] %lf,%lf,%lf", x1 + n, x2 + n, y + n) == 3) n++;

    const double *covariates[] = {x1, x2}, h = 0.15, point[] = {0.25, 0.5};
    int32_t m, k;
    uint8_t status;
    double values[COLUMNS];
    tailindex_data data = {.size = sizeof data, .rows = n, .dimensions = 2, .covariates = covariates, .response = y};
    tailindex_options options = {.size = sizeof options, .h = &h, .h_count = 1, .k = 30};
    tailindex_table table = {.size = sizeof table, .capacity = 1, .columns = COLUMNS,
                             .m = &m, .k = &k, .status = &status, .values = values};
    tailindex_sample *sample;
    tailindex_plan *plan;
    if (tailindex_sample_create(&data, &sample) || tailindex_plan_estimate(sample, &options, &plan) ||
        tailindex_run_point(plan, point, 2, &table)) {
        fprintf(stderr, "%s\n", tailindex_message());
        return 1;
    }
    printf("%s %.17g\n", tailindex_version(), values[1]);
    return 0;
}
