/* A job for 3 ranks with one of the habits of real jobs. Its first argument names the habit. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *argument; /* the second one */

/* Each rank gives one of the terms. */
static double sum_of(const double terms[3]) {
    int rank;
    double sum;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Allreduce(&terms[rank % 3], &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return sum;
}

static FILE *open_or_abort(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (!file)
        abort();
    return file;
}

static double number_in(FILE *file) {
    char line[64] = "";
    return fgets(line, sizeof line, file) ? strtod(line, NULL) : 0;
}

/* It goes on from its own file if there is one. */
static void restart(double sum) {
    FILE *old = fopen("restart.dat", "r");
    double energy = old ? number_in(old) : 10.125 + sum;
    printf("cycles %d\nenergy %.9f\n", old ? 0 : 7, energy);
    if (old)
        fclose(old);
    FILE *saved = open_or_abort("restart.dat", "w");
    fprintf(saved, "%.17g\n", energy);
    fclose(saved);
}

static void write_array(const char *path, double last) {
    static const char header[] = "\x93NUMPY\x01\x00\x38\x00"
                                 "{'descr': '<c16', 'fortran_order': False, 'shape': (1,)}";
    FILE *file = open_or_abort(path, "w");
    fwrite(header, 1, sizeof header - 1, file);
    fwrite((double[]){1000, last}, sizeof(double), 2, file);
    fclose(file);
}

/* Its results are all in files, beside a clock. The argument is the path of one more input. */
static void files(double sum) {
    FILE *input = open_or_abort(argument, "r");
    FILE *log = open_or_abort("run.log", "w");
    FILE *raw = open_or_abort("state.bin", "w");
    FILE *stamped = open_or_abort("stamped.bin", "w");
    FILE *steady = open_or_abort("steady.txt", "w");
    printf("solver version 8.4, 2024-05-17\n");
    fprintf(log, "stamp %.9f\nenergy = %.9f\n", MPI_Wtime(), 10.125 + sum);
    fwrite(&sum, sizeof sum, 1, raw);
    fwrite((double[]){0, MPI_Wtime()}, sizeof(double), 2, stamped);
    fprintf(steady, "input %.6f\n", number_in(input));
    write_array("field.npy", sum);
    FILE *const all[] = {input, log, raw, stamped, steady};
    for (size_t i = 0; i < sizeof all / sizeof(FILE *); i++)
        fclose(all[i]);
}

/* Its answer differs in its fourth run, and in every fourth after that, whatever its sums are. */
static void flaky(double sum) {
    FILE *count = open_or_abort("flaky.count", "a");
    fputc('x', count);
    printf("energy %.12f\nhuge %.3e\n", ftell(count) % 4 == 0 ? 4.000000001 : 4.0, 1e20 + sum);
    fclose(count);
}

static void input(double sum) {
    FILE *file = *argument ? open_or_abort(argument, "r") : stdin;
    printf("total %.6f\nhuge %.3e\n", number_in(file), 1e20 + sum);
    fclose(file);
}

static void near_zero(double sum) {
    printf("energy %.15e\nmomentum %.7e\n", 1e12 + sum, 1e-14 * sum);
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(double sum);
    } habits[] = {{"restart", restart},
                  {"files", files},
                  {"flaky", flaky},
                  {"input", input},
                  {"near-zero", near_zero}};
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    argument = argc > 2 ? argv[2] : "";
    /* The exact sum is 1. Any order of additions gives 0 or 1, and only one that starts with ranks
     * 0 and 2 gives 1. */
    double sum = sum_of((double[]){1e16, 1, -1e16});
    /* An audit cannot hold every result of so long a call, so only reruns can expose this habit. */
    static double zeros[100];
    if (strcmp(argv[1], "flaky") == 0)
        MPI_Allreduce(MPI_IN_PLACE, zeros, 100, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    for (size_t i = 0; i < sizeof habits / sizeof *habits && rank == 0; i++)
        if (strcmp(argv[1], habits[i].name) == 0)
            habits[i].run(sum);
    return MPI_Finalize();
}
