/* The real-data cases, against their brute-force answers. The argument is the folder with data/ and expected/. */
#include "expect.h"

enum { MOST_ROWS = 40000, MOST_CELLS = 32, MOST_POINTS = 500 };

/* A covariate is a column of the file, or one of these parts of the date in its first column. */
enum { YEAR = -1, DAY = -2 };

static const struct real_case {
    const char *name, *file;
    int y, dimensions, x[2];
    const char *metric, *tail;
    double h[2], k_fraction, rho;
    int k;
    tailindex_axis grid[2];
} cases[] = {
    {"chelmer", "chelmer_1971_2005", 1, 2, {YEAR, DAY}, .metric = "chebyshev", .h = {4, 60}, .k = 54,
     .grid = {{1971, 2005, .count = 35}, {15, 345, .count = 12}}},
    {"wildcat_creek", "wildcat_creek", 1, 1, {DAY}, .h = {30}, .k_fraction = 0.05, .rho = -0.5,
     .grid = {{1, 365, .count = 53}}},
    {"milwaukee_rain", "milwaukee_rain", 1, 2, {YEAR, DAY}, .h = {6, 20}, .k = 120,
     .grid = {{1930, 2030, .count = 11}, {5, 355, .count = 15}}},
    {"earthquakes", "earthquakes", 3, 2, {0, 1}, .metric = "haversine", .h = {1200}, .k_fraction = 0.1,
     .grid = {{-90, 90, .count = 13}, {-180, 180, .count = 25}}},
    {"bmw_returns", "bmw_returns", 1, 1, {YEAR}, .tail = "lower", .h = {2}, .k = 60,
     .grid = {{1973, 1996, .count = 24}}},
};

static FILE *open_table(const char *folder, const char *kind, const char *name) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s/%s.csv", folder, kind, name);
    FILE *file = fopen(path, "r");
    EXPECT(file);
    return file;
}

/* Splits the next line, and gives the number of its cells: 0 at the end. */
static int read_row(FILE *file, char line[1024], char **cells) {
    int count = 0;
    if (!fgets(line, 1024, file)) return 0;
    line[strcspn(line, "\r\n")] = '\0';
    while (line && count < MOST_CELLS) cells[count++] = strsep(&line, ",");
    return count;
}

static double covariate(char **cells, int which) {
    static const int days_before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    int year, month, day;
    if (which >= 0) return atof(cells[which]);
    EXPECT(sscanf(cells[0], "%d-%d-%d", &year, &month, &day) == 3);
    return which == YEAR ? year : month == 2 && day == 29 ? 59.5 : days_before[month - 1] + day;
}

static tailindex_sample *read_sample(const char *folder, const struct real_case *c) {
    static double x[2][MOST_ROWS], y[MOST_ROWS];
    char line[1024], *cells[MOST_CELLS];
    FILE *file = open_table(folder, "data", c->file);
    tailindex_data data = {
        .size = sizeof data, .dimensions = c->dimensions, .covariates = (const double *[]){x[0], x[1]}, .response = y,
        .metric = c->metric, .tail = c->tail, .periods = (double[]){365 * (c->x[0] == DAY), 365 * (c->x[1] == DAY)},
    };
    for (read_row(file, line, cells); read_row(file, line, cells);) {
        if (!*cells[c->y]) continue;
        EXPECT(data.rows < MOST_ROWS);
        for (int axis = 0; axis < c->dimensions; axis++) x[axis][data.rows] = covariate(cells, c->x[axis]);
        y[data.rows++] = atof(cells[c->y]);
    }
    fclose(file);
    tailindex_sample *sample;
    OK(tailindex_sample_create(&data, &sample));
    return sample;
}

static void run_case(const char *folder, const struct real_case *c) {
    tailindex_sample *sample = read_sample(folder, c);
    tailindex_options options = {
        .size = sizeof options, .h = c->h, .h_count = c->h[1] ? 2 : 1, .k = c->k, .k_fraction = c->k_fraction,
        .rho = c->rho, .estimators = "hill,zipf,hz,opt",
    };
    tailindex_points grid = {.size = sizeof grid, .dimensions = c->dimensions, .grid = c->grid};
    tailindex_plan *plan;
    OK(tailindex_plan_estimate(sample, &options, &plan));
    tailindex_table table = table_for(plan, MOST_POINTS);
    OK(tailindex_run(plan, &grid, &table, NULL));

    char header[1024], line[1024], *names[MOST_CELLS], *cells[MOST_CELLS];
    FILE *file = open_table(folder, "expected", c->name);
    int width = read_row(file, header, names);
    size_t row = 0;
    for (; read_row(file, line, cells) == width && row < table.rows; row++) {
        for (int i = c->dimensions; i < width; i++) {
            if (!strcmp(names[i], "m")) EXPECT(table.m[row] == atoi(cells[i]));
            else if (!strcmp(names[i], "k")) EXPECT(table.k[row] == atoi(cells[i]));
            else if (!strcmp(names[i], "status")) EXPECT(!strcmp(tailindex_status_name(table.status[row]), cells[i]));
            else if (!*cells[i]) EXPECT(isnan(column(plan, &table, names[i])[row]));
            else if (!strcmp(names[i], "threshold")) EXPECT(column(plan, &table, names[i])[row] == atof(cells[i]));
            else EXPECT(NEAR(column(plan, &table, names[i])[row], atof(cells[i])));
        }
    }
    EXPECT(row > 0 && row == table.rows && feof(file));
    fclose(file);
    free_table(table);
    OK(tailindex_free(plan));
    OK(tailindex_free(sample));
}

int main(int count, char **arguments) {
    EXPECT(count == 2);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) run_case(arguments[1], &cases[i]);
    return 0;
}
