package io.sigsift.pipeline;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Result;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.NdnSigner;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class PipelineTest {
  private static final List<byte[]> POOL = pool();

  private static List<byte[]> pool() {
    NdnSigner user = NdnSigner.of(key(1), "/org/amy/KEY/1");
    List<byte[]> pool = new ArrayList<>(List.of(certify(ROOT, "/org/amy/KEY/1", key(1))));
    for (int i = 0; i < 20; i++) {
      byte[] data = user.data((i % 4 == 0 ? "/org/bob/" : "/org/amy/") + i, new byte[i * 300]);
      pool.addAll(
          List.of(
              data,
              flip(data, -1),
              flip(data, data.length / 2),
              user.interest("/org/amy", new byte[0], InterestFields.none().withSequenceNumber(i))));
    }
    return pool;
  }

  @Property(seed = "4", tries = 12)
  void threadsAndCachesNeverChangeARecord(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 9) int threads) {
    List<Path> input =
        List.of(
            file(
                new Random(seed)
                    .ints(1500, 0, POOL.size())
                    .mapToObj(POOL::get)
                    .toArray(byte[][]::new)));
    List<String> plain =
        run(trustingRoot().threads(1).cache(false), input).records().stream()
            .map(Result::toString)
            .toList();

    assertThat(plain).hasSize(1500);
    assertThat(run(trustingRoot().threads(threads).cache(seed % 4 != 0), input).records())
        .map(Result::toString)
        .isEqualTo(plain);
  }

  @Test
  void neverLosesALoneRecordAtShutdown() throws IOException {
    Path input = file(ROOT.data("/a", new byte[1]));
    try (Verifier verifier = trustingRoot().threads(7).cache(false).build()) {
      for (int i = 0; i < 200; i++) {
        assertThat(verifier.verify(input, record -> {}).count(Verdict.VALID)).isEqualTo(1);
      }
    }
  }

  @Test
  void aFaultInTheSinkEndsTheRunWithIt() throws IOException {
    Path input = file(Collections.nCopies(50_000, POOL.get(1)).toArray(byte[][]::new));
    RuntimeException fault = new IllegalStateException("disk full");
    try (Verifier verifier = trustingRoot().build()) {
      assertThatThrownBy(
              () ->
                  verifier.verify(
                      input,
                      record -> {
                        throw fault;
                      }))
          .isSameAs(fault);
    }
  }

  @Test
  void aFaultInAWorkerEndsTheRunWithIt() throws IOException {
    Error fault = new UnsatisfiedLinkError("engine");
    Path input =
        file(
            Collections.nCopies(50_000, NdnSigner.byKeyDigest(ROOT_KEY).data("/a", new byte[1]))
                .toArray(byte[][]::new));
    try (Verifier verifier =
        Observed.with(
            ROOT_KEY,
            count -> {
              throw fault;
            })) {
      assertThatThrownBy(() -> verifier.verify(input, result -> {})).isSameAs(fault);
    }
  }

  @Test
  void dataSeenOnManyHopsCostsOneVerification() throws IOException {
    assertThat(
            Observed.verifications(
                ROOT_KEY,
                Collections.nCopies(
                    20_000, NdnSigner.byKeyDigest(ROOT_KEY).data("/a", new byte[1]))))
        .isEqualTo(1);
  }

  @Test
  void packetsLargerThanASlotKeepTheirPlace() {
    byte[] large = ROOT.data("/large", new byte[3 << 20]);
    byte[] small = flip(ROOT.data("/small", new byte[1]), -1);

    assertThat(
            run(
                    trustingRoot(),
                    small,
                    large,
                    small,
                    large,
                    ROOT.data("/huge", new byte[5 << 20]),
                    large)
                .outcomes())
        .containsExactly(
            "invalid bad-signature",
            "valid",
            "invalid bad-signature",
            "valid",
            "unsupported too-large",
            "valid");
  }

  @Test
  void anInterruptEndsALongRunWithinABatch() throws IOException {
    Path input = file(Collections.nCopies(50_000, POOL.get(1)).toArray(byte[][]::new));
    Thread caller = Thread.currentThread();
    AtomicLong records = new AtomicLong();
    try (Verifier verifier = trustingRoot().build()) {
      assertThatThrownBy(
              () ->
                  verifier.verify(
                      input,
                      record -> {
                        if (records.incrementAndGet() == 1000) {
                          caller.interrupt();
                        }
                      }))
          .isInstanceOf(InterruptedIOException.class);

      assertThat(Thread.interrupted()).isTrue();
      assertThat(records.get()).isBetween(1000L, 1000L + 2 * Batch.PACKETS);
      assertThat(verifier.verify(input, record -> {}).records()).isEqualTo(50_000);
    }
  }

  @Test
  void aPrefixThatProtectsNothingEarnsAWarningAndAMangledOneIsRefused() {
    List<String> warnings = new ArrayList<>();

    run(
        trustingRoot().requireSigned("/org/amy").requireSigned("/org/café").warnings(warnings::add),
        POOL.get(4));

    assertThat(warnings).containsExactly("--require-signed /org/caf%C3%A9 matched no Interest");
    assertThatThrownBy(() -> trustingRoot().requireSigned("/caf\ufffd").build())
        .hasMessageContaining("UTF-8");
  }
}
