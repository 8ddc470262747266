/* The `point` workload through libtailindex: the best of nine passes, as the C# timer takes it.
 * usage: c_point FOLDER ROWS POINTS H K COUNT_M. Prints seconds per point, and writes m, threshold and gamma to c.f64. */
#include <stdio.h>
#include <stdlib.h>
#include <tailindex.h>
#include <time.h>
#include <unistd.h>

static void require(int holds, const char *otherwise) {
    if (holds) return;
    fprintf(stderr, "c_point: %s\n", otherwise);
    exit(1);
}

static double *read_doubles(const char *name, size_t count) {
    FILE *file = fopen(name, "rb");
    double *values = malloc(count * sizeof *values);
    require(file && values && fread(values, sizeof *values, count, file) == count && !fclose(file), name);
    return values;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **words) {
    require(count == 7 && !chdir(words[1]), "usage: c_point FOLDER ROWS POINTS H K COUNT_M");
    size_t rows = atol(words[2]), points = atol(words[3]);
    double h = atof(words[4]), *x = read_doubles("x.f64", 2 * rows), *t = read_doubles("points.f64", 2 * points);
    tailindex_data data = {
        .size = sizeof data, .rows = rows, .dimensions = 2, .covariates = (const double *[]){x, x + rows},
        .response = read_doubles("y.f64", rows),
    };
    tailindex_options options = {
        .size = sizeof options, .h = &h, .h_count = 1, .k = atoi(words[5]), .no_count = !atoi(words[6]),
    };
    tailindex_sample *sample;
    tailindex_plan *plan;
    require(!tailindex_sample_create(&data, &sample), tailindex_message());
    require(!tailindex_plan_estimate(sample, &options, &plan), tailindex_message());

    int32_t m, k;
    uint8_t status;
    double values[5], best = 1e300, (*answers)[3] = malloc(points * sizeof *answers);
    tailindex_table table = {
        .size = sizeof table, .capacity = 1, .columns = 5, .m = &m, .k = &k, .status = &status, .values = values,
    };
    for (int pass = 0; pass < 9; pass++) {
        double start = now();
        for (size_t i = 0; i < points; i++) {
            if (tailindex_run_point(plan, (double[]){t[i], t[points + i]}, 2, &table)) require(0, tailindex_message());
            answers[i][0] = m, answers[i][1] = values[0], answers[i][2] = values[1];
        }
        double seconds = now() - start;
        if (seconds < best) best = seconds;
    }

    FILE *file = fopen("c.f64", "wb");
    require(file && fwrite(answers, sizeof *answers, points, file) == points && !fclose(file), "c.f64");
    printf("point=%g\n", best / points);
}
