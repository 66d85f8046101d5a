package io.sigsift.pipeline;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.key;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Input;
import io.sigsift.Session;
import io.sigsift.Summary;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.NdnSigner;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks that could be made one by one reach the engine together. */
class FullLanesTest {
  private static final int USERS = 100;
  private static final NdnSigner SITE = NdnSigner.of(key(1), "/org/site/KEY/1");
  private static final byte[] SITE_CERTIFICATE = certify(ROOT, "/org/site/KEY/1", key(1));

  private final List<Integer> batches = new CopyOnWriteArrayList<>();

  private Verifier observed(boolean cache) {
    return Observed.with(Fixtures.trustingRoot().cache(cache), batches::add);
  }

  private static List<Input> input(List<byte[]> packets) {
    return Input.files(Fixtures.file(packets.toArray(byte[][]::new)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void certificatesDoWhetherTheirIssuerComesFirstOrLast(boolean last) throws IOException {
    List<byte[]> packets = new ArrayList<>();
    for (int user = 0; user < USERS; user++) {
      String name = "/org/site/" + user + "/KEY/1";
      byte[] certificate = certify(SITE, name, key(2));
      packets.add(user % 10 == 3 ? flip(certificate, -1) : certificate);
      packets.add(NdnSigner.of(key(2), name).data("/org/site/" + user + "/data", new byte[1]));
    }
    packets.add(last ? packets.size() : 0, SITE_CERTIFICATE);

    try (Session session = observed(false).open()) {
      Summary summary = session.verify(input(packets), result -> {});
      assertThat(summary.count(Verdict.INVALID)).isEqualTo(USERS / 10);
      assertThat(summary.count(Verdict.UNTRUSTED)).isEqualTo(USERS / 10);
      // Each packet for its record, and each certificate once more as a link.
      assertThat(session.counters().verifications()).isEqualTo(packets.size() + USERS + 1);
    }
    assertThat(Collections.frequency(batches, 1)).isLessThan(5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void livePacketsThatWaitedForTheirKeyDo(boolean cache) throws IOException {
    List<byte[]> packets = new ArrayList<>();
    for (int i = 0; i < 600; i++) {
      byte[] data = SITE.data("/org/site/" + i, new byte[1]);
      packets.add(i % 2 == 1 ? flip(data, -1) : data);
    }
    packets.add(SITE_CERTIFICATE);

    try (Session session = observed(cache).open()) {
      Summary summary = session.follow(input(packets), Duration.ofHours(1), result -> {});
      assertThat(summary.count(Verdict.VALID)).isEqualTo(301);
      assertThat(summary.count(Verdict.INVALID)).isEqualTo(300);
      // Workers may try a key that the reader has learnt since, and only a cache remembers that.
      assertThat(session.counters().verifications()).isLessThanOrEqualTo(cache ? 602 : 1202);
    }
    assertThat(batches).hasSizeLessThan(30);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 200})
  void merkleRootsDoEvenIfTheyAreForged(int leaves) throws IOException {
    List<byte[]> packets = new ArrayList<>();
    for (int first = 0; first < 200; first += leaves) {
      packets.addAll(
          CcnxSigner.of(Fixtures.ROOT_KEY)
              .batch(
                  IntStream.range(first, first + leaves).mapToObj(i -> "/" + i).toList(),
                  Collections.nCopies(leaves, new byte[1])));
    }
    // Two closers follow the content.
    IntStream.range(0, 100).forEach(i -> packets.set(2 * i + 1, flip(packets.get(2 * i + 1), -3)));

    try (Session session = observed(true).open()) {
      Summary summary = session.verify(input(packets), result -> {});
      assertThat(summary.count(Verdict.VALID)).isEqualTo(100);
      assertThat(summary.count(Verdict.INVALID)).isEqualTo(100);
      assertThat(session.counters().merkleMisses()).isEqualTo(100 + 200 / leaves);
    }
    assertThat(batches).hasSize(2);
  }
}
