package io.sigsift.offload.serve;

import static io.sigsift.offload.Keys.FORGED;
import static io.sigsift.offload.Keys.GOOD;
import static io.sigsift.offload.Keys.ROOT;
import static io.sigsift.offload.Keys.X;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Kind;
import io.sigsift.Verdict;
import io.sigsift.offload.Keys;
import io.sigsift.offload.client.VerdictClient;
import io.sigsift.offload.service.Address;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One service after another at the same socket, and one client beside another. */
class TakeOverTest {
  @TempDir Path folder;
  private final Deque<Closeable> opened = new ArrayDeque<>();

  @AfterEach
  void closeAll() throws IOException {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  private Address address() {
    return Address.parse("unix:" + folder.resolve("socket"), "unix");
  }

  private VerdictService service(int threads) throws IOException {
    VerdictService service = new VerdictService(Keys.options(0).threads(threads).build(), 10_000);
    opened.push(service::close);
    return service;
  }

  private VerdictClient client() throws IOException {
    VerdictClient client = VerdictClient.connect(address().socket());
    opened.push(client);
    return client;
  }

  private static void send(VerdictClient client, byte[]... packets) throws IOException {
    for (byte[] packet : packets) {
      client.send(packet);
    }
    client.flush();
  }

  @Test
  void aSuccessorGetsTheSocketAndTheReplayStateAndEveryRequestIsAnswered() throws Exception {
    Path state = folder.resolve("state");
    byte[] first = ROOT.interest("/do", X, InterestFields.none().withSequenceNumber(1));
    byte[] second = ROOT.interest("/do", X, InterestFields.none().withSequenceNumber(2));
    VerdictService old = service(2);
    old.session.takeOver(state);
    old.listen(address());
    VerdictClient early = client();
    for (int i = 0; i < 500; i++) {
      early.send(GOOD);
    }
    send(early, first);

    VerdictService next = service(2);
    try (Predecessor predecessor = next.takeOver(address())) {
      VerdictClient late = client();
      send(late, FORGED, first, GOOD, second);
      assertThat(late.receive().verdict())
          .as("what needs no replay state")
          .isEqualTo(Verdict.INVALID);
      for (int i = 0; i < 501; i++) {
        assertThat(early.receive().verdict()).isEqualTo(Verdict.VALID);
      }
      assertThatThrownBy(early::receive).isInstanceOf(EOFException.class);
      old.await();
      opened.removeLast().close();
      assertThat(predecessor.awaitEnd()).isTrue();
      next.session.takeOver(state);
      next.resume();

      assertThat(List.of(late.receive(), late.receive(), late.receive()))
          .extracting(VerdictClient.Reply::verdict)
          .containsExactly(Verdict.REPLAYED, Verdict.VALID, Verdict.VALID);
    }
    assertThat(client().verify(GOOD).verdict()).isEqualTo(Verdict.VALID);
  }

  @Test
  void aClientCannotPoseAsASuccessor() throws IOException {
    VerdictService service = service(2);
    service.listen(address());

    try (Predecessor impostor = Predecessor.at(address().socket())) {
      impostor.dismiss();
      assertThat(impostor.awaitEnd()).isTrue();
    }

    assertThat(service.isStopping()).isFalse();
    assertThat(client().verify(GOOD).verdict()).isEqualTo(Verdict.VALID);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void costlyRequestsHoldUpOnlyTheirOwnConnections(int threads) throws Exception {
    VerdictService service = service(threads);
    Semaphore begun = new Semaphore(0);
    CompletableFuture<Void> done = new CompletableFuture<>();
    // This test runs on the thread that verifies, and so stands in for the cost.
    service.session.keepPackets(
        result -> {
          if (result.kind() == Kind.DSSE) {
            begun.release();
            done.join();
          }
          return false;
        });
    service.listen(address());
    byte[] costly = DsseSigner.of(Keys.ROOT_KEY).envelope("a", X);
    List<VerdictClient> slow = List.of(client(), client(), client());
    try {
      for (VerdictClient client : slow) {
        assertThat(client.verify(GOOD).verdict()).isEqualTo(Verdict.VALID);
        send(client, costly, costly, costly, FORGED);
      }
      begun.acquire(slow.size());

      VerdictClient quick = client();
      for (int i = 0; i < 100; i++) {
        assertThat(quick.verify(GOOD).verdict()).isEqualTo(Verdict.VALID);
      }
    } finally {
      done.complete(null);
    }
    for (VerdictClient client : slow) {
      assertThat(List.of(client.receive(), client.receive(), client.receive(), client.receive()))
          .extracting(VerdictClient.Reply::verdict)
          .containsExactly(Verdict.VALID, Verdict.VALID, Verdict.VALID, Verdict.INVALID);
    }
  }

  @Test
  void aCertificateCountsFromItsOwnPlaceInALongPipeline() throws IOException {
    service(4).listen(address());
    VerdictClient client = client();
    for (int round = 0; round < 20; round++) {
      String key = "/org/k" + round + "/KEY/1";
      byte[] note =
          NdnSigner.of(SigningKey.fromSeed(KeyAlgorithm.P256, 100 + round), key)
              .data("/org/k" + round + "/a", X);
      byte[][] packets = Collections.nCopies(601, note).toArray(byte[][]::new);
      packets[300] = Keys.certify(ROOT, key, 100 + round, Keys.FAR);
      send(client, packets);

      for (int i = 0; i < packets.length; i++) {
        assertThat(client.receive().verdict())
            .as("%d", i)
            .isEqualTo(i < 300 ? Verdict.NO_KEY : Verdict.VALID);
      }
    }
  }
}
