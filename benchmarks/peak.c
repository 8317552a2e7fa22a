/* This processor's peak rate of float32 terms, each one minimum and one addition, in 1e9 a second.
 *
 *     cc -O3 -march=native -pthread peak.c -o peak && ./peak THREADS
 *
 * It repeats a (min, +) product so small that its operands stay in the first-level cache and its sums in registers.
 */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* HEIGHT x WIDTH sums and their operands must fit the registers: 32 of them, or 16 under AVX. */
#if defined(__AVX512F__)
#include <immintrin.h>
#define minimum _mm512_min_ps
enum { BYTES = 64, HEIGHT = 4 };
#elif defined(__AVX__)
#include <immintrin.h>
#define minimum _mm256_min_ps
enum { BYTES = 32, HEIGHT = 2 };
#elif defined(__ARM_NEON)
#include <arm_neon.h>
#define minimum vminq_f32
enum { BYTES = 16, HEIGHT = 4 };
#else
#error "this program needs AVX or NEON"
#endif

enum { WIDTH = 4, DEPTH = 48, PRODUCTS = 600000, ATTEMPTS = 5, LANES = BYTES / sizeof(float) };
typedef float floats __attribute__((vector_size(BYTES)));

struct worker {
    pthread_t thread;
    float checksum; /* depends on every sum, so that none is optimised away */
};

static void *multiply(void *argument) {
    struct worker *worker = argument;
    floats operands[DEPTH][HEIGHT + WIDTH], sums[HEIGHT * WIDTH] = {0};
    for (int step = 0; step < DEPTH; step++)
        for (int side = 0; side < HEIGHT + WIDTH; side++)
            for (int lane = 0; lane < LANES; lane++) operands[step][side][lane] = (step * 7 + side * 3 + lane) % 11;

    for (int product = 0; product < PRODUCTS; product++) {
        floats (*volatile unknown)[HEIGHT + WIDTH] = operands; /* the compiler may not reuse the last product */
        floats (*row)[HEIGHT + WIDTH] = unknown;
        for (int step = 0; step < DEPTH; step++)
            for (int cell = 0; cell < HEIGHT * WIDTH; cell++)
                sums[cell] += minimum(row[step][cell / WIDTH], row[step][HEIGHT + cell % WIDTH]);
    }
    for (int cell = 0; cell < HEIGHT * WIDTH; cell++) worker->checksum += sums[cell][0];
    return NULL;
}

static double seconds_for(struct worker *workers, int count) {
    struct timespec from, to;
    clock_gettime(CLOCK_MONOTONIC, &from);
    for (int w = 0; w < count; w++)
        if (pthread_create(&workers[w].thread, NULL, multiply, &workers[w])) exit(1);
    for (int w = 0; w < count; w++) pthread_join(workers[w].thread, NULL);
    clock_gettime(CLOCK_MONOTONIC, &to);
    return (to.tv_sec - from.tv_sec) + (to.tv_nsec - from.tv_nsec) / 1e9;
}

int main(int argc, char **argv) {
    int count = argc == 2 ? atoi(argv[1]) : 0;
    struct worker *workers = count > 0 ? calloc(count, sizeof *workers) : NULL;
    if (!workers) {
        fputs("usage: peak THREADS\n", stderr);
        return 2;
    }
    double quickest = seconds_for(workers, count);
    for (int attempt = 1; attempt < ATTEMPTS; attempt++) {
        double seconds = seconds_for(workers, count);
        if (seconds < quickest) quickest = seconds;
    }
    printf("%.1f\n", 1e-9 * count * PRODUCTS * DEPTH * HEIGHT * WIDTH * LANES / quickest);
}
