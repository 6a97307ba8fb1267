/* Counting the bits of 64-bit words, with the best instructions of the processor at hand.
 *
 * The build assumes no more than plain x86-64, so that a wheel runs anywhere. Each loop below is
 * compiled three times, and `cpuid` picks a copy when the module is loaded. Other processors and
 * compilers get the plain copy alone.
 */
#include <stddef.h>
#include <stdint.h>

static inline int64_t plain_popcount(uint64_t word) {
    word -= word >> 1 & 0x5555555555555555u;
    word = (word & 0x3333333333333333u) + (word >> 2 & 0x3333333333333333u);
    return (int64_t)(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0Fu) * 0x0101010101010101u >> 56);
}

#define LOOPS(copy, target, count)                                                          \
    target static inline int64_t overlap_##copy(                                            \
        const uint64_t *a, const uint64_t *b, const int64_t *weights, ptrdiff_t n) {        \
        int64_t total = 0;                                                                  \
        for (ptrdiff_t w = 0; w < n; w++) total += count(a[w] & b[w]) * weights[w];         \
        return total;                                                                       \
    }                                                                                       \
    target static inline void add_overlaps_##copy(                                          \
        int64_t *totals, const uint64_t *words, uint64_t set, int64_t weight, ptrdiff_t n) { \
        for (ptrdiff_t k = 0; k < n; k++) totals[k] += count(words[k] & set) * weight;      \
    }

#if defined(__GNUC__)
#define lowest_bit(word) ((word) ? __builtin_ctzll(word) : 64)
#define prefetch(address) __builtin_prefetch(address)
#else
#define lowest_bit(word) plain_popcount(~(word) & ((word) - 1))
#define prefetch(address) ((void)(address))
#endif

#if defined(__GNUC__) && defined(__x86_64__)
#include <cpuid.h>

static enum { PLAIN, SCALAR, VECTOR } instructions;

__attribute__((constructor)) static void choose_instructions(void) {
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_POPCNT)) return;
    instructions = SCALAR;
    if (!(c & bit_OSXSAVE)) return;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & 0xE6) != 0xE6) return; /* the system does not save the AVX-512 registers */
    if (__get_cpuid_count(7, 0, &a, &b, &c, &d) && b & bit_AVX512F && b & bit_AVX512DQ &&
        c & bit_AVX512VPOPCNTDQ)
        instructions = VECTOR;
}

static inline int64_t popcount(uint64_t word) {
    if (instructions == PLAIN) return plain_popcount(word);
    __asm__ volatile("popcnt %0, %0" : "+r"(word) : : "cc");
    return (int64_t)word;
}

LOOPS(plain, , plain_popcount)
LOOPS(scalar, __attribute__((target("popcnt"))), __builtin_popcountll)
LOOPS(vector, __attribute__((target("popcnt,avx512f,avx512dq,avx512vpopcntdq"))),
      __builtin_popcountll)
#define BEST(loop) \
    (instructions == VECTOR ? loop##_vector : instructions == SCALAR ? loop##_scalar : loop##_plain)

#else
#if defined(__GNUC__)
#define popcount __builtin_popcountll
#else
#define popcount plain_popcount
#endif
LOOPS(plain, , popcount)
#define BEST(loop) loop##_plain
#endif

#define weighted_overlap BEST(overlap)
#define add_overlaps BEST(add_overlaps)
