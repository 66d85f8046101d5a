package io.sigsift.fuzz;

import static io.sigsift.Fixtures.concat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.LvsDialect;
import io.sigsift.Packet;
import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Verifier;
import io.sigsift.capture.InputReader;
import io.sigsift.ccnx1.Packets;
import io.sigsift.keyfile.KeyFile;
import io.sigsift.knowledge.Configuration;
import io.sigsift.knowledge.Formats;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.OtherTraffic;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.packet.NdnTag;
import io.sigsift.ndn.policy.Policy;
import io.sigsift.ndn.policy.PolicyFile;
import io.sigsift.option.Material;
import io.sigsift.pipeline.CallingThread;
import io.sigsift.sign.NdnSigner;
import io.sigsift.trust.Reference;
import io.sigsift.trust.Role;
import io.sigsift.wire.FixedHeader;
import io.sigsift.wire.Name;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * Jazzer's entry point for every parser; {@code core/fuzz} runs it. A target may refuse its input
 * only in the way that it documents, and anything else that it throws is a finding.
 */
public final class Targets {
  private static final Configuration CONFIGURATION =
      Fixtures.configuration(
          Verifier.builder()
              .trust(Fixtures.ROOT_NAME, Fixtures.ROOT_KEY.publicKey())
              .trust(Fixtures.file(Packets.KEY.publicKey()))
              .requireSigned("ccnx:/a/*")
              .anyPolicy()
              .checkPayload()
              .checkCarried(true)
              .cache(false));
  private static final String CHOSEN = System.getProperty("sigsift.fuzz", "input");

  private static final byte[] NEWS =
      NdnSigner.of(Fixtures.ROOT_KEY, "/org/amy/KEY/1/issuer/v=1").data("/news/amy", new byte[0]);
  private static final Role ROOT_ROLE =
      new Knowledge(CONFIGURATION)
          .keysOf(NdnTag.PACKET)
          .ring()
          .find(Reference.toKey(Name.parse(Fixtures.ROOT_NAME).toBytes()))
          .keys()
          .get(0)
          .roles()
          .get(0);

  private Targets() {}

  public static void fuzzerTestOneInput(byte[] data) {
    run(CHOSEN, data);
  }

  static void run(String target, byte[] data) {
    try {
      switch (target) {
        case "input" -> input(data);
        case "link" -> input(Recipes.frames(data));
        case "stream" -> input(Recipes.segments(data));
        case "text" -> input(Recipes.text(data));
        case "message" -> message(data);
        case "ccnx1" -> ccnx1(data);
        case "key" -> KeyFile.parse(data, "file", warning -> {});
        case "name" -> name(new String(data, UTF_8));
        case "policy" -> policy(data);
        default -> throw new AssertionError("no target " + target);
      }
    } catch (IOException refused) {
      assertThat(refused.getMessage()).isNotBlank();
    }
  }

  /** Containers, reassembly, all formats and their key collectors. */
  private static void input(byte[] data) throws IOException {
    Coverage coverage = new Coverage();
    CallingThread intake =
        new CallingThread(new Knowledge(CONFIGURATION), (judgement, knowledge) -> judgement.name());
    InputReader reader =
        Formats.STANDARD.reader(
            (origin, tag, damage, bytes, from, to) -> {
              // In an array of its own, a read past the packet's end cannot go unnoticed.
              intake.accept(origin, tag, damage, Arrays.copyOfRange(bytes, from, to), 0, to - from);
              intake.flush();
            },
            coverage);
    try {
      reader.read("", new ByteArrayInputStream(data));
    } finally {
      reader.finish();
      assertThat(coverage.ledger().unbalanced()).as("every byte has one fate").isEmpty();
      assertThat(
              coverage.otherTraffic().shares().stream().mapToLong(OtherTraffic.Share::frames).sum())
          .as("every frame is counted once")
          .isEqualTo(coverage.unrelated());
    }
  }

  /** As one packet, whose length is put right, and as a file of packets. */
  private static void ccnx1(byte[] data) throws IOException {
    if (data.length >= FixedHeader.BYTES) {
      byte[] packet = data.clone();
      ByteBuffer.wrap(packet).put(0, (byte) FixedHeader.VERSION).putShort(2, (short) packet.length);
      message(packet);
    }
    input(concat(Packets.plainInterest("/first"), data));
  }

  private static void policy(byte[] data) throws IOException {
    // Without anchors, which would make the fuzzer open files of its own choosing.
    Policy policy =
        new PolicyFile(Material.of("policy", data), null, warning -> {})
            .parse(data, null, LvsDialect.PYTHON_NDN);
    NdnPacket packet = new NdnPacket();
    packet.decode(NEWS, 0, NEWS.length);
    assertThat(policy.rule(packet, ROOT_ROLE).rule()).isNotBlank();
  }

  private static void name(String uri) {
    Name name;
    try {
      name = Name.parse(uri);
    } catch (IllegalArgumentException refused) {
      return;
    }
    assertThat(Name.parse(name.toString())).hasToString(name.toString());
  }

  private static void message(byte[] data) {
    Session session = Fixtures.verifier(CONFIGURATION).open();
    session.keepPackets(result -> true);
    Result result = session.verify(Packet.of(data));
    result.content();
    List<String> lines = session.explain(result);
    assertThat(lines.get(lines.size() - 1)).startsWith("Verdict: " + result.verdict().code());
  }
}
