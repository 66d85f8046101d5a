/*
 * The native methods of io.sigsift.crypto.simd.Kernel. This file is built without vector extensions, so that it can
 * ask the processor first. Arrays are copied, which checks their lengths and pins nothing.
 */
#include <jni.h>

#include "kernel.h"

#define METHOD(type, name) JNIEXPORT type JNICALL Java_io_sigsift_crypto_simd_Kernel_##name
#define UNUSED_JNI JNIEnv *env __attribute__((unused)), jclass kernel __attribute__((unused))

/* Numbered by Kernel, and within each by KernelAlgorithm or LaneHash. */
enum { STAND_INS, AVX2, IFMA };
#define ALGORITHMS_OF(prefix, build) \
  prefix p256_##build, prefix p384_##build, prefix ed25519_##build, prefix rsa2048_##build, prefix rsa3072_##build, prefix rsa4096_##build

extern const algorithm ALGORITHMS_OF(, stand_ins);
extern hash_function sha256_stand_ins, sha512_stand_ins;

#ifdef __x86_64__

#include <cpuid.h>
#include <xmmintrin.h>

extern const algorithm ALGORITHMS_OF(, avx2), ALGORITHMS_OF(, ifma);
extern hash_function sha256_avx2, sha512_avx2, sha256_interleaved, sha256_ifma, sha512_ifma;
static const algorithm *const ALGORITHMS[] = {ALGORITHMS_OF(&, stand_ins), ALGORITHMS_OF(&, avx2), ALGORITHMS_OF(&, ifma)};
static hash_function *const HASHES[][3] = {
    {sha256_stand_ins, sha512_stand_ins}, {sha256_avx2, sha512_avx2, sha256_interleaved}, {sha256_ifma, sha512_ifma}};

/* The AVX2 lanes need rounding toward zero, and Java must get its own mode back. */
#define IN_KERNEL(call)                                              \
  do {                                                               \
    unsigned mode = _mm_getcsr();                                    \
    _mm_setcsr(mode | _MM_ROUND_TOWARD_ZERO | _MM_MASK_INEXACT);     \
    call;                                                            \
    _mm_setcsr(mode);                                                \
  } while (0)

METHOD(jboolean, runsHere)(UNUSED_JNI, jint build) {
  __builtin_cpu_init();
  if (build == IFMA) return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512ifma");
  return build == STAND_INS || (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"));
}

METHOD(jboolean, hasShaInstructions)(UNUSED_JNI) {
  unsigned a, b, c, d;
  return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_SHA) != 0;
}

#else

static const algorithm *const ALGORITHMS[] = {ALGORITHMS_OF(&, stand_ins)};
static hash_function *const HASHES[][3] = {{sha256_stand_ins, sha512_stand_ins}};

#define IN_KERNEL(call) call

METHOD(jboolean, runsHere)(UNUSED_JNI, jint build) { return build == STAND_INS; }

METHOD(jboolean, hasShaInstructions)(UNUSED_JNI) { return false; }

#endif

/* The copy of an array's first bytes, or NULL. */
static uint8_t *copy_of(JNIEnv *env, jbyteArray array, size_t bytes) {
  uint8_t *copy = (*env)->ExceptionCheck(env) || bytes > INT32_MAX ? NULL : allocate(bytes);
  if (copy != NULL) (*env)->GetByteArrayRegion(env, array, 0, (jsize)bytes, (jbyte *)copy);
  if (!(*env)->ExceptionCheck(env)) return copy;
  free(copy);
  return NULL;
}

static bool is_batch(jint count) { return count >= 1 && count <= MAX_BATCH; }

METHOD(jboolean, start)(UNUSED_JNI, jint which) {
  bool started;
  IN_KERNEL(started = ALGORITHMS[which]->start());
  return started;
}

METHOD(jint, lanes)(UNUSED_JNI, jint which) { return (jint)ALGORITHMS[which]->lanes; }

METHOD(jlong, tableBytes)(UNUSED_JNI, jint which, jint size) { return (jlong)ALGORITHMS[which]->table_bytes[size]; }

/* Gives the address of a new table for each key, or 0 if it is not usable or memory is short. */
METHOD(void, prepare)(UNUSED_JNI, jint which, jint size, jbyteArray keys, jint count, jlongArray addresses) {
  const algorithm *chosen = ALGORITHMS[which];
  if (!is_batch(count) || (*env)->GetArrayLength(env, addresses) < count) return;
  void *tables[MAX_BATCH];
  bool usable[MAX_BATCH];
  uint8_t *copy = copy_of(env, keys, (size_t)count * chosen->key_bytes);
  if (copy == NULL) return;
  bool prepared = true;
  for (jint i = 0; i < count; i++) prepared &= (tables[i] = allocate(chosen->table_bytes[size])) != NULL;
  if (prepared) IN_KERNEL(prepared = chosen->prepare((table_size)size, tables, copy, (size_t)count, usable));
  for (jint i = 0; i < count; i++) {
    jlong address = prepared && usable[i] ? (jlong)(intptr_t)tables[i] : 0;
    if (address == 0) free(tables[i]);
    (*env)->SetLongArrayRegion(env, addresses, i, 1, &address);
  }
  free(copy);
}

METHOD(void, release)(UNUSED_JNI, jlong table) { free((void *)(intptr_t)table); }

/* Returns false if it judged nothing. */
METHOD(jboolean, verify)(UNUSED_JNI, jint which, jint size, jlongArray tables, jbyteArray jobs, jint count, jbooleanArray matches) {
  _Static_assert(sizeof(void *) == sizeof(jlong) && sizeof(bool) == sizeof(jboolean), "Java's arrays serve as they are");
  const algorithm *chosen = ALGORITHMS[which];
  const void *addresses[MAX_BATCH];
  bool answers[MAX_BATCH], judged = false;
  if (!is_batch(count)) return false;
  (*env)->GetLongArrayRegion(env, tables, 0, count, (jlong *)addresses);
  uint8_t *copy = copy_of(env, jobs, (size_t)count * chosen->job_bytes);
  if (copy != NULL) IN_KERNEL(judged = chosen->verify((table_size)size, addresses, copy, (size_t)count, answers));
  if (judged) (*env)->SetBooleanArrayRegion(env, matches, 0, count, (jboolean *)answers);
  free(copy);
  return judged;
}

/* Returns false if it hashed nothing. */
METHOD(jboolean, hash)(UNUSED_JNI, jint build, jint which, jint digest_bytes, jbyteArray messages, jintArray lengths, jint count,
                       jbyteArray digests) {
  jint sizes[MAX_BATCH];
  if (!is_batch(count)) return false;
  (*env)->GetIntArrayRegion(env, lengths, 0, count, sizes);
  if ((*env)->ExceptionCheck(env)) return false;
  size_t bytes = 0;
  for (jint i = 0; i < count; i++) bytes += padded_length((uint32_t)sizes[i], (size_t)digest_bytes);
  uint8_t *copy = copy_of(env, messages, bytes), *answers = copy == NULL ? NULL : malloc((size_t)(count * digest_bytes));
  bool hashed = answers != NULL;
  if (hashed) {
    HASHES[build][which](copy, sizes, (size_t)count, answers);
    (*env)->SetByteArrayRegion(env, digests, 0, count * digest_bytes, (jbyte *)answers);
  }
  free(answers);
  free(copy);
  return hashed;
}

METHOD(void, probe)(UNUSED_JNI, jint which, jint operation, jlongArray first, jlongArray second) {
  jsize words = (jsize)(ALGORITHMS[which]->probe_limbs * ALGORITHMS[which]->lanes);
  jlong *a = malloc(2 * (size_t)words * sizeof(jlong));
  if (a == NULL) return;
  (*env)->GetLongArrayRegion(env, first, 0, words, a);
  if (!(*env)->ExceptionCheck(env)) (*env)->GetLongArrayRegion(env, second, 0, words, a + words);
  if (!(*env)->ExceptionCheck(env)) {
    IN_KERNEL(ALGORITHMS[which]->probe(operation, (uint64_t *)a, (const uint64_t *)a + words));
    (*env)->SetLongArrayRegion(env, first, 0, words, a);
  }
  free(a);
}
