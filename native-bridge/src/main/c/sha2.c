/* SHA-256 and SHA-512 (FIPS 180-4) of many messages at once. A stream that ends one message takes the next. */
#include "kernel.h"
#include "lanes.h"
#include "sha2_constants.h"

#define MAX_STREAMS (2 * LANES)
#define ROTATED(x, bits) ((x) >> (bits) | (x) << (8 * sizeof (x)[0] - (bits)))

typedef uint32_t words_256 __attribute__((vector_size(sizeof(lanes))));
typedef uint64_t words_512 __attribute__((vector_size(sizeof(lanes))));
typedef uint8_t vector_bytes __attribute__((vector_size(sizeof(lanes))));

/* Eight words for each stream. */
typedef union {
  words_256 of_256[8];
  words_512 of_512[8];
} states;

/* Takes so many blocks of each stream into its state. */
typedef void compression(states *state, const uint8_t *const *streams, size_t blocks);

/* Sixteen rounds, each of which first makes its word unless it is among the first sixteen. Names move instead of values. */
#define SIXTEEN_ROUNDS(v, w, constants, extends, A1, A2, A3, E1, E2, E3, P1, P2, P3, Q1, Q2, Q3)                                  \
  UNROLLED for (unsigned i = 0; i < 16; i++) {                                                                                    \
    __auto_type early = w[(i + 1) % 16];                                                                                          \
    __auto_type late = w[(i + 14) % 16];                                                                                          \
    __auto_type a = v[-i % 8];                                                                                                    \
    __auto_type e = v[(4 - i) % 8];                                                                                               \
    if (extends) {                                                                                                                \
      w[i] += (ROTATED(early, P1) ^ ROTATED(early, P2) ^ early >> P3) + (ROTATED(late, Q1) ^ ROTATED(late, Q2) ^ late >> Q3) +    \
              w[(i + 9) % 16];                                                                                                    \
    }                                                                                                                             \
    __auto_type sum = v[(7 - i) % 8] + w[i] + (constants)[i] + (((v[(5 - i) % 8] ^ v[(6 - i) % 8]) & e) ^ v[(6 - i) % 8]) +       \
                      (ROTATED(e, E1) ^ ROTATED(e, E2) ^ ROTATED(e, E3));                                                         \
    v[(3 - i) % 8] += sum;                                                                                                        \
    v[(7 - i) % 8] = sum + (ROTATED(a, A1) ^ ROTATED(a, A2) ^ ROTATED(a, A3)) +                                                   \
                     (((a ^ v[(1 - i) % 8]) & (v[(1 - i) % 8] ^ v[(2 - i) % 8])) ^ v[(1 - i) % 8]);                               \
  }

#define COMPRESS(state, w, constants, ...)                                                                       \
  do {                                                                                                           \
    __typeof__(w[0]) v[8];                                                                                       \
    UNROLLED for (int j = 0; j < 8; j++) v[j] = state[j];                                                        \
    SIXTEEN_ROUNDS(v, w, constants, false, __VA_ARGS__)                                                          \
    for (size_t round = 16; round < sizeof constants / sizeof constants[0]; round += 16) {                       \
      SIXTEEN_ROUNDS(v, w, constants + round, true, __VA_ARGS__)                                                 \
    }                                                                                                            \
    UNROLLED for (int j = 0; j < 8; j++) state[j] += v[j];                                                       \
  } while (0)

/* Big-endian words of 64 bits from one block of each of LANES streams. */
INLINE void read_block(words_512 *out, const uint8_t *const *streams, size_t from, size_t count) {
  static const vector_bytes REVERSED = {
#define EIGHT(at) at + 7, at + 6, at + 5, at + 4, at + 3, at + 2, at + 1, at
      EIGHT(0), EIGHT(8), EIGHT(16), EIGHT(24),
#if LANES == 8
      EIGHT(32), EIGHT(40), EIGHT(48), EIGHT(56)
#endif
  };
  const uint64_t *rows[LANES];
  lanes words[16];
  UNROLLED for (int lane = 0; lane < LANES; lane++) rows[lane] = (const uint64_t *)streams[lane];
  load_rows(words, rows, from, count);
  UNROLLED for (size_t i = 0; i < count; i++) {
    vector_bytes bytes;
    memcpy(&bytes, &words[i], sizeof bytes);
#ifdef __clang__
    for (size_t at = 0; at < sizeof bytes; at++) ((uint8_t *)&out[i])[at] = bytes[REVERSED[at]];
#else
    out[i] = (words_512)__builtin_shuffle(bytes, REVERSED);
#endif
  }
}

static void compress_512(states *state, const uint8_t *const *streams, size_t blocks) {
  for (size_t block = 0; block < blocks; block++) {
    words_512 w[16];
    read_block(w, streams, 16 * block, 16);
    COMPRESS(state->of_512, w, ROUNDS_512, 28, 34, 39, 14, 18, 41, 1, 8, 7, 19, 61, 6);
  }
}

/* The even streams get the low halves of the 64-bit lanes, and the odd ones the high halves. */
static void compress_256(states *state, const uint8_t *const *streams, size_t blocks) {
  const uint8_t *halves[2][LANES];
  for (int stream = 0; stream < MAX_STREAMS; stream++) halves[stream % 2][stream / 2] = streams[stream];
  for (size_t block = 0; block < blocks; block++) {
    words_512 even[8], odd[8];
    words_256 w[16];
    read_block(even, halves[0], 8 * block, 8);
    read_block(odd, halves[1], 8 * block, 8);
    UNROLLED for (int i = 0; i < 8; i++) {
      w[2 * i] = (words_256)(even[i] >> 32 | (odd[i] & ~(uint64_t)UINT32_MAX));
      w[2 * i + 1] = (words_256)((even[i] & UINT32_MAX) | odd[i] << 32);
    }
    COMPRESS(state->of_256, w, ROUNDS_256, 2, 13, 22, 6, 11, 25, 7, 18, 3, 17, 19, 10);
  }
}

/* Pads a message where it lies, and returns its blocks. A block is sixteen words, and the length takes two. */
INLINE size_t pad(uint8_t *message, size_t length, size_t word) {
  size_t padded = padded_length(length, 8 * word);
  uint64_t bits = __builtin_bswap64(8 * length);
  message[length] = 0x80;
  memset(message + length + 1, 0, padded - length - 1 - sizeof bits);
  memcpy(message + padded - sizeof bits, &bits, sizeof bits);
  return padded / (16 * word);
}

INLINE void begin_stream(states *state, size_t stream, size_t word) {
  for (size_t i = 0; i < 8; i++) {
    if (word == 4) {
      state->of_256[i][stream] = START_256[i];
    } else {
      state->of_512[i][stream] = START_512[i];
    }
  }
}

INLINE void end_stream(const states *state, size_t stream, size_t word, uint8_t *digest) {
  for (size_t i = 0; i < 8; i++) {
    uint64_t swapped = word == 4 ? __builtin_bswap32(state->of_256[i][stream]) : __builtin_bswap64(state->of_512[i][stream]);
    memcpy(digest + i * word, &swapped, word);
  }
}

/* A stream with nothing to do repeats the one that ends soonest. */
INLINE void hash_all(compression *compress, size_t streams, size_t word, uint8_t *messages, const int32_t *lengths, size_t count,
                     uint8_t *digests) {
  states state = {0};
  const uint8_t *next[MAX_STREAMS];
  size_t left[MAX_STREAMS] = {0}, message[MAX_STREAMS] = {0};
  for (size_t begun = 0, ended = 0; ended < count;) {
    size_t soonest = 0;
    for (size_t stream = 0; stream < streams; stream++) {
      if (left[stream] == 0 && begun < count) {
        begin_stream(&state, stream, word);
        next[stream] = messages;
        left[stream] = pad(messages, (size_t)lengths[begun], word);
        message[stream] = begun++;
        messages += 16 * word * left[stream];
      }
      if (left[stream] > 0 && (left[soonest] == 0 || left[stream] < left[soonest])) soonest = stream;
    }
    size_t blocks = left[soonest];
    for (size_t stream = 0; stream < streams; stream++) next[stream] = left[stream] > 0 ? next[stream] : next[soonest];
    compress(&state, next, blocks);
    for (size_t stream = 0; stream < streams; stream++) {
      next[stream] += 16 * word * blocks;
      if (left[stream] > 0 && (left[stream] -= blocks) == 0) {
        end_stream(&state, stream, word, digests + 8 * word * message[stream]);
        ended++;
      }
    }
  }
}

void EXPORTED(sha256)(uint8_t *messages, const int32_t *lengths, size_t count, uint8_t *digests) {
  hash_all(compress_256, MAX_STREAMS, 4, messages, lengths, count, digests);
}

void EXPORTED(sha512)(uint8_t *messages, const int32_t *lengths, size_t count, uint8_t *digests) {
  hash_all(compress_512, LANES, 8, messages, lengths, count, digests);
}

#ifndef SIGSIFT_IFMA

/* The processor's SHA instructions wait for their own results, so two streams take little longer than one. */
__attribute__((target("sha"))) static void compress_interleaved(states *state, const uint8_t *const *streams, size_t blocks) {
  const __m128i reversed = _mm_set_epi64x(0x0c0d0e0f08090a0b, 0x0405060700010203);
  /* The instructions keep the words a, b, e and f in one register, and the others in a second. */
  static const int WORD_AT[2][4] = {{5, 4, 1, 0}, {7, 6, 3, 2}};
  union {
    __m128i whole;
    uint32_t word[4];
  } kept[2][2];
  for (int i = 0; i < 16; i++) kept[i / 8][i / 4 % 2].word[i % 4] = state->of_256[WORD_AT[i / 4 % 2][i % 4]][i / 8];
  for (size_t block = 0; block < blocks; block++) {
    __m128i v[2][2] = {{kept[0][0].whole, kept[0][1].whole}, {kept[1][0].whole, kept[1][1].whole}}, w[2][4];
    UNROLLED for (int quad = 0; quad < 16; quad++) {
      UNROLLED for (int stream = 0; stream < 2; stream++) {
        __m128i *own = w[stream], before = quad < 4 ? reversed : own[(quad + 3) % 4];
        own[quad % 4] =
            quad < 4 ? _mm_shuffle_epi8(_mm_loadu_si128((const __m128i *)streams[stream] + 4 * block + quad), reversed)
                     : _mm_sha256msg2_epu32(_mm_add_epi32(_mm_sha256msg1_epu32(own[quad % 4], own[(quad + 1) % 4]),
                                                          _mm_alignr_epi8(before, own[(quad + 2) % 4], 4)), before);
        __m128i sums = _mm_add_epi32(own[quad % 4], _mm_loadu_si128((const __m128i *)ROUNDS_256 + quad));
        v[stream][1] = _mm_sha256rnds2_epu32(v[stream][1], v[stream][0], sums);
        v[stream][0] = _mm_sha256rnds2_epu32(v[stream][0], v[stream][1], _mm_unpackhi_epi64(sums, sums));
      }
    }
    UNROLLED for (int i = 0; i < 4; i++) kept[i / 2][i % 2].whole = _mm_add_epi32(kept[i / 2][i % 2].whole, v[i / 2][i % 2]);
  }
  for (int i = 0; i < 16; i++) state->of_256[WORD_AT[i / 4 % 2][i % 4]][i / 8] = kept[i / 8][i / 4 % 2].word[i % 4];
}

void sha256_interleaved(uint8_t *messages, const int32_t *lengths, size_t count, uint8_t *digests) {
  hash_all(compress_interleaved, 2, 4, messages, lengths, count, digests);
}

#endif
