package io.sigsift.offload.guard;

import static io.sigsift.offload.Keys.FORGED;
import static io.sigsift.offload.Keys.GOOD;
import static io.sigsift.offload.Keys.ROOT;
import static io.sigsift.offload.Keys.SITE;
import static io.sigsift.offload.Keys.SITE_CERTIFICATE;
import static io.sigsift.offload.Keys.USER;
import static io.sigsift.offload.Keys.X;
import static io.sigsift.offload.Keys.trusting;
import static io.sigsift.wire.TlvWriter.element;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sigsift.ReplayScope;
import io.sigsift.SiteRules;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.offload.Keys;
import io.sigsift.offload.relay.Side;
import io.sigsift.offload.service.Address;
import io.sigsift.offload.service.SocketAccess;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.NdnSigner;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How links open, close and come back, and what several in one guard share. */
class LinksTest extends Bench {
  @TempDir Path folder;

  private static void exchange(Party forwarder, Party neighbour) throws IOException {
    forwarder.send(INTEREST);
    neighbour.expect(INTEREST);
    neighbour.send(FORGED, GOOD);
    forwarder.expect(GOOD);
  }

  /** A UDP link at which either party may speak first. */
  private LinkPlan fixed(String name, Party forwarder, Address bind, Party neighbour)
      throws IOException {
    return new LinkPlan(
        name,
        new Side(at("udp://127.0.0.1:0"), forwarder.address()),
        new Side(bind, neighbour.address()),
        PATIENT);
  }

  private Address freeUdpPort() throws IOException {
    try (Party probe = Party.udp("127.0.0.1")) {
      return probe.address();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "udp://127.0.0.1:0, 127.0.0.1",
    "tcp://127.0.0.1:0, ::1",
    "udp://[::1]:0, ::1",
    "tcp://[::1]:0, 127.0.0.1",
    "unix:, 127.0.0.1"
  })
  void aForwarderComesOverAnySocket(String listen, String neighboursHost) throws IOException {
    assumeTrue(
        !(listen + neighboursHost).contains("::1")
            || NetworkInterface.getByInetAddress(InetAddress.getByName("::1")) != null);
    ServerSocketChannel neighbour = server(neighboursHost);
    LinkPlan plan =
        link(
            "a",
            listen.equals("unix:") ? listen + folder.resolve("s") : listen,
            addressOf(neighbour),
            PATIENT);

    Party forwarder = own(Party.calling(start(setup(trusting(0), plan)).get(0).local().here()));
    forwarder.send(INTEREST);
    Party upstream = accept(neighbour);
    upstream.expect(INTEREST);

    exchange(forwarder, upstream);
  }

  @Test
  void theGuardOpensBothSidesAndBringsEachBackWithItsReplayState() throws IOException {
    ServerSocketChannel local =
        own(
            ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                .bind(UnixDomainSocketAddress.of(folder.resolve("nfd"))));
    ServerSocketChannel remote = server("127.0.0.1");
    start(
        setup(
            trusting(0),
            new LinkPlan(
                "a",
                new Side(null, addressOf(local)),
                new Side(null, addressOf(remote)),
                PATIENT)));
    Party forwarder = accept(local);
    Party neighbour = accept(remote);
    byte[] command = ROOT.interest("/do", X, InterestFields.fresh());
    neighbour.send(command);
    forwarder.expect(command);

    neighbour.close();
    neighbour = accept(remote);
    exchange(forwarder, neighbour);
    forwarder.close();
    forwarder = accept(local);
    neighbour.send(command, GOOD);

    forwarder.expect(GOOD);
    assertThat(warnings).hasSize(2).allMatch(line -> line.startsWith("link a: the connection to"));
  }

  @Test
  void aStreamThatLosesItsFramingIsOpenedAnew() throws IOException {
    ServerSocketChannel remote = server("127.0.0.1");
    Party forwarder =
        own(
            Party.calling(
                start(
                        setup(
                            trusting(0),
                            link("a", "tcp://127.0.0.1:0", addressOf(remote), PATIENT)))
                    .get(0)
                    .local()
                    .here()));

    accept(remote).send(new byte[] {6, (byte) 254, 127, 0, 0, 0}, GOOD);

    exchange(forwarder, accept(remote));
    assertThat(guard.metrics().drops("framing")).isOne();
  }

  @ParameterizedTest
  @ValueSource(strings = {"udp", "tcp"})
  void aNeighbourOpensTheLinkAndWhatItSendsWaitsForTheForwarder(String scheme) throws Exception {
    LinkPlan bound =
        start(
                setup(
                    trusting(0),
                    new LinkPlan(
                        "a",
                        new Side(at("tcp://127.0.0.1:0"), null),
                        new Side(at(scheme + "://127.0.0.1:0"), at(scheme + "://127.0.0.1:0")),
                        PATIENT)))
            .get(0);
    Party neighbour = own(Party.calling(bound.remote().here()));
    neighbour.send(FORGED, GOOD);
    await(() -> guard.metrics().count(Verdict.VALID) == 1);

    Party forwarder = own(Party.calling(bound.local().here()));
    forwarder.expect(GOOD);
    exchange(forwarder, neighbour);

    Party restarted = own(Party.calling(bound.remote().here()));
    restarted.send(GOOD);
    forwarder.expect(GOOD);
    exchange(forwarder, restarted);
    assertThatThrownBy(own(Party.calling(bound.local().here()))::next)
        .as("a second forwarder")
        .isInstanceOf(EOFException.class);
  }

  @Test
  void linksShareAPortAndCertificatesButEachHasItsOwnRules() throws Exception {
    Party forwarderA = own(Party.udp("127.0.0.1"));
    Party forwarderB = own(Party.udp("127.0.0.1"));
    Address bind = freeUdpPort();
    Party a = own(Party.udp("127.0.0.2")).connect(bind);
    Party b = own(Party.udp("127.0.0.3")).connect(bind);
    Verifier lax =
        Keys.options(0)
            .site(new SiteRules().accept("/ping", Verdict.DIGEST))
            .replay(ReplayScope.OFF)
            .build();
    start(
        new Guard.Setup(
            trusting(0),
            List.of(fixed("a", forwarderA, bind, a), fixed("b", forwarderB, bind, b)),
            Map.of("b", lax)));
    byte[] ping = NdnSigner.digest().data("/ping/1", X);
    byte[] note = SITE.data("/org/site/note", X);
    byte[] command = ROOT.interest("/do", X, InterestFields.fresh());

    own(Party.udp("127.0.0.4")).connect(bind).send(GOOD);
    a.send(ping, command, command, SITE_CERTIFICATE);
    forwarderA.expect(command, SITE_CERTIFICATE);
    b.send(ping, command, command, note);
    forwarderB.expect(ping, command, command, note);

    exchange(forwarderA, a);
    exchange(forwarderB, b);
    await(() -> guard.metrics().drops("stranger") == 1);
  }

  @Test
  void anInterestCannotReachOneForwarderTwiceByTwoLinks() throws IOException {
    Party forwarder = own(Party.udp("127.0.0.1"));
    Party again = own(Party.udp("127.0.0.1"));
    Address bind = freeUdpPort();
    Party a = own(Party.udp("127.0.0.2")).connect(bind);
    Party b = own(Party.udp("127.0.0.3")).connect(bind);
    start(setup(trusting(0), fixed("a", forwarder, bind, a), fixed("b", again, bind, b)));
    byte[] command = ROOT.interest("/do", X, InterestFields.fresh());

    a.send(command);
    forwarder.expect(command);
    b.send(command, GOOD);

    again.expect(GOOD);
  }

  @Test
  void aReloadOpensAndClosesLinksAndLeavesTheOthersConnected() throws IOException {
    ServerSocketChannel[] servers = new ServerSocketChannel[6];
    LinkPlan[] plans = new LinkPlan[3];
    for (int i = 0; i < plans.length; i++) {
      servers[2 * i] = server("127.0.0.1");
      servers[2 * i + 1] = server("127.0.0.1");
      plans[i] =
          new LinkPlan(
              "n" + i,
              new Side(null, addressOf(servers[2 * i])),
              new Side(null, addressOf(servers[2 * i + 1])),
              PATIENT);
    }
    start(setup(trusting(0), plans[0], plans[1]));
    Party kept = accept(servers[0]);
    Party keptNeighbour = accept(servers[1]);
    Party removed = accept(servers[2]);

    guard.reload(setup(trusting(0), plans[0], plans[2]));

    assertThatThrownBy(removed::next).isInstanceOf(EOFException.class);
    exchange(kept, keptNeighbour);
    exchange(accept(servers[4]), accept(servers[5]));
  }

  @Test
  void aPortThatAnotherGuardHasIsRefused() throws IOException {
    Party forwarder = own(Party.udp("127.0.0.1"));
    Guard.Setup setup =
        setup(trusting(0), fixed("a", forwarder, freeUdpPort(), own(Party.udp("127.0.0.2"))));
    start(setup);

    assertThatThrownBy(() -> start(setup)).hasMessageContaining("link a: cannot listen on udp://");
  }

  @Test
  void floodsOfEveryKindOnOtherLinksLeaveRoomForAnHonestOne() throws Exception {
    memoryBytes = 1 << 20;
    ServerSocketChannel remote = server("127.0.0.1");
    List<LinkPlan> bound =
        start(
            setup(
                trusting(0),
                IntStream.range(0, 6)
                    .mapToObj(
                        i ->
                            link(
                                "n" + i,
                                "tcp://127.0.0.1:0",
                                new Address("tcp", remote.socket().getLocalSocketAddress()),
                                rules(Duration.ofHours(1), 0, false)))
                    .toArray(LinkPlan[]::new)));
    byte[] unknownKey = USER.data("/org/site/amy/a", new byte[8000]);
    for (LinkPlan flooded : bound.subList(1, bound.size())) {
      Party forwarder = own(Party.calling(flooded.local().here()));
      Party neighbour = accept(remote);
      for (int i = 0; i < 200; i++) {
        byte[] loneFragment =
            element(
                Types.LP_PACKET,
                new TlvWriter()
                    .addNumber(Types.LP_SEQUENCE, 2L * i)
                    .addNumber(Types.LP_FRAG_COUNT, 2)
                    .add(Types.LP_FRAGMENT, new byte[8000])
                    .toByteArray());
        neighbour.send(unknownKey, loneFragment);
      }
      neighbour.send(GOOD);
      forwarder.expect(GOOD);
    }
    assertThat(guard.metrics().held.get()).isBetween(5, (int) memoryBytes / unknownKey.length);
    assertThat(guard.metrics().held.get() + guard.metrics().drops("overload"))
        .isGreaterThanOrEqualTo(5 * 200);

    Party forwarder = own(Party.calling(bound.get(0).local().here()));
    Party neighbour = accept(remote);
    byte[] note = SITE.data("/org/site/note", X);
    neighbour.send(note, SITE_CERTIFICATE);
    assertThat(List.of(forwarder.next(), forwarder.next()))
        .containsExactlyInAnyOrder(note, SITE_CERTIFICATE);
  }

  @Test
  void aStreamIsPushedBackAndLosesNothing() throws Exception {
    memoryBytes = 16 << 20;
    ServerSocketChannel remote = server("127.0.0.1");
    Party forwarder =
        own(
            Party.calling(
                start(
                        setup(
                            trusting(0),
                            link("a", "tcp://127.0.0.1:0", addressOf(remote), PATIENT)))
                    .get(0)
                    .local()
                    .here()));
    Party neighbour = accept(remote);
    byte[][] packets = {ROOT.data("/a", new byte[8000]), ROOT.data("/b", new byte[8000])};
    FutureTask<Void> flood =
        new FutureTask<>(
            () -> {
              for (int i = 0; i < 5000; i++) {
                neighbour.send(packets[i % 2], FORGED);
              }
              return null;
            });
    new Thread(flood).start();
    for (long before = -1; before != guard.metrics().count(Verdict.VALID); Thread.sleep(300)) {
      before = guard.metrics().count(Verdict.VALID);
    }

    for (int i = 0; i < 5000; i++) {
      forwarder.expect(packets[i % 2]);
    }
    flood.get();
    assertThat(guard.metrics().drops("overload")).isZero();
  }

  @Test
  void aReloadChangesASocketsModeAndRemovesALinkWithItsOwnReplayRules() throws IOException {
    Path socket = folder.resolve("s");
    Address upstream = freeUdpPort();
    GuardRules open = new GuardRules(Duration.ZERO, 0, false, false, new SocketAccess("666", null));
    Verifier strict = Keys.options(0).gracePeriod(Duration.ofSeconds(1)).build();
    start(
        new Guard.Setup(
            trusting(0),
            List.of(
                link("a", "unix:" + socket, upstream, open),
                link("b", "unix:" + folder.resolve("b"), upstream, PATIENT)),
            Map.of("b", strict)));

    guard.reload(setup(trusting(0), link("a", "unix:" + socket, upstream, PATIENT)));

    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket)))
        .isEqualTo("rw-------");
    assertThat(folder.resolve("b")).doesNotExist();
  }

  @Test
  void aStreamOfTinyMessagesLosesNoneWhileItTakesTurns() throws IOException {
    ServerSocketChannel remote = server("127.0.0.1");
    Party forwarder =
        own(
            Party.calling(
                start(
                        setup(
                            trusting(0),
                            link("a", "tcp://127.0.0.1:0", addressOf(remote), PATIENT)))
                    .get(0)
                    .local()
                    .here()));
    Party neighbour = accept(remote);
    ByteBuffer many = ByteBuffer.allocate(5000 * INTEREST.length);
    while (many.hasRemaining()) {
      many.put(INTEREST);
    }

    neighbour.send(many.array(), GOOD);

    forwarder.expect(Collections.nCopies(5000, INTEREST).toArray(byte[][]::new));
    forwarder.expect(GOOD);
  }

  @Test
  void aReloadOpensNothingBeforeTheStartAndOneThatIsRefusedClosesNothing() throws IOException {
    Path socket = folder.resolve("s");
    ServerSocketChannel remote = server("127.0.0.1");
    Guard.Setup setup = setup(trusting(0), link("a", "unix:" + socket, addressOf(remote), PATIENT));
    Guard early = new Guard(setup, this);
    own((Closeable) early::close);
    early.reload(setup);
    assertThat(socket).doesNotExist();
    Party forwarder = own(Party.calling(early.start().get(0).local().here()));
    Party neighbour = accept(remote);

    Guard.Setup forgetful = setup(Keys.options(0).replay(ReplayScope.OFF).build());
    assertThatThrownBy(() -> early.reload(forgetful)).hasMessageContaining("replay options");

    exchange(forwarder, neighbour);
  }
}
