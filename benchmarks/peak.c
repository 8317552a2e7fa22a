/* This processor's peak rate of terms, each one minimum and one addition, in 1e9 a second.
 *
 *     cc -O3 -march=native -pthread peak.c -o peak && ./peak THREADS
 *
 * The terms are float32. With -DUINT16 they are an unsigned minimum and a saturating addition, as in the exhaustive
 * kernel's finer screen. With -DBYTES they are a summed absolute difference, as in its coarser one.
 * It repeats a (min, +) product so small that its operands and sums all stay in registers.
 */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* HEIGHT x WIDTH sums and their operands must fit the registers: 32 of them, or 16 under AVX. */
#if defined(__AVX512BW__)
#include <immintrin.h>
#define FLOAT32_TERM(sum, a, b) _mm512_add_ps(sum, _mm512_min_ps(a, b))
#define UINT16_TERM(sum, a, b) _mm512_adds_epu16((__m512i)sum, _mm512_min_epu16((__m512i)a, (__m512i)b))
#define BYTE_TERM(sum, a, b) _mm512_add_epi64((__m512i)sum, _mm512_sad_epu8((__m512i)a, (__m512i)b))
#define REGISTER "+v"
typedef long long byte_sum;
enum { VECTOR_BYTES = 64, HEIGHT = 4 };
#elif defined(__AVX2__)
#include <immintrin.h>
#define FLOAT32_TERM(sum, a, b) _mm256_add_ps(sum, _mm256_min_ps(a, b))
#define UINT16_TERM(sum, a, b) _mm256_adds_epu16((__m256i)sum, _mm256_min_epu16((__m256i)a, (__m256i)b))
#define BYTE_TERM(sum, a, b) _mm256_add_epi64((__m256i)sum, _mm256_sad_epu8((__m256i)a, (__m256i)b))
#define REGISTER "+x"
typedef long long byte_sum;
enum { VECTOR_BYTES = 32, HEIGHT = 2 };
#elif defined(__ARM_NEON)
#include <arm_neon.h>
#define FLOAT32_TERM(sum, a, b) vaddq_f32(sum, vminq_f32(a, b))
#define UINT16_TERM(sum, a, b) vqaddq_u16(sum, vminq_u16(a, b))
#define BYTE_TERM(sum, a, b) vdotq_u32((uint32x4_t)sum, vabdq_u8(a, b), vdupq_n_u8(1))
#define REGISTER "+w"
typedef unsigned byte_sum;
enum { VECTOR_BYTES = 16, HEIGHT = 4 };
#else
#error "this program needs AVX2 or NEON"
#endif

#if defined(BYTES)
typedef unsigned char number;
typedef byte_sum total;
#define TERM BYTE_TERM
#elif defined(UINT16)
typedef unsigned short number, total;
#define TERM UINT16_TERM
#else
typedef float number, total;
#define TERM FLOAT32_TERM
#endif

enum { WIDTH = 4, STEPS = 60000000, ATTEMPTS = 5, LANES = VECTOR_BYTES / sizeof(number) };
typedef number vector __attribute__((vector_size(VECTOR_BYTES)));
typedef total totals __attribute__((vector_size(VECTOR_BYTES)));

struct worker {
    pthread_t thread;
    float checksum; /* depends on every sum, so that none is optimised away */
};

static void *multiply(void *argument) {
    struct worker *worker = argument;
    vector operands[HEIGHT + WIDTH] = {0};
    totals sums[HEIGHT * WIDTH] = {0};
    for (int step = 0; step < STEPS; step++) {
#pragma GCC unroll 16
        for (int side = 0; side < HEIGHT + WIDTH; side++)
            __asm__ volatile("" : REGISTER(operands[side])); /* the compiler may not reuse the last step's minimums */
#pragma GCC unroll 16
        for (int cell = 0; cell < HEIGHT * WIDTH; cell++)
            sums[cell] = (totals)TERM(sums[cell], operands[cell / WIDTH], operands[HEIGHT + cell % WIDTH]);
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
    printf("%.1f\n", 1e-9 * count * STEPS * HEIGHT * WIDTH * LANES / quickest);
}
