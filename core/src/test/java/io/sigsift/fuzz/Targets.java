package io.sigsift.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.LvsDialect;
import io.sigsift.capture.InputReader;
import io.sigsift.keyfile.KeyFile;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.OtherTraffic;
import io.sigsift.ndn.Name;
import io.sigsift.ndn.NdnPacket;
import io.sigsift.ndn.Policy;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.packet.PacketSink;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Formats;
import io.sigsift.pipeline.Judges;
import io.sigsift.pipeline.Settings;
import io.sigsift.pipeline.SinglePackets;
import io.sigsift.policy.PolicyFile;
import io.sigsift.sign.NdnSigner;
import io.sigsift.trust.Discovery;
import io.sigsift.trust.Reference;
import io.sigsift.trust.Role;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Jazzer's entry point for every parser; {@code core/fuzz} runs it. A target may refuse its input
 * only in the way that it documents, and anything else that it throws is a finding.
 */
public final class Targets {
  private static final Configuration CONFIGURATION = configuration();
  private static final String CHOSEN = System.getProperty("sigsift.fuzz", "input");

  private static final byte[] NEWS =
      NdnSigner.of(Fixtures.ROOT_KEY, "/org/amy/KEY/1/issuer/v=1").data("/news/amy", new byte[0]);
  private static final Role ROOT_ROLE =
      new Formats(CONFIGURATION, new Coverage(), Discovery.NONE)
          .rings()
          .get(0)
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
        case "message" -> new SinglePackets(CONFIGURATION).verify(data, Packet::name);
        case "key" -> KeyFile.parse(data, "file", warning -> {});
        case "name" -> name(new String(data, UTF_8));
        case "policy" -> policy(data);
        default -> throw new AssertionError("no target " + target);
      }
    } catch (IOException refused) {
      assertThat(refused.getMessage()).isNotBlank();
    }
  }

  /** Containers, reassembly, all three formats and their key collectors. */
  private static void input(byte[] data) throws IOException {
    Coverage coverage = new Coverage();
    Formats formats = new Formats(CONFIGURATION, coverage, Discovery.NONE);
    Judges judges = formats.newJudges();
    InputReader reader =
        Formats.reader(
            new PacketSink() {
              @Override
              public void packet(Origin origin, Format format, byte[] bytes, int from, int to) {
                formats.learn("", 0, format, bytes, from, to);
                damaged(origin, null, format, bytes, from, to);
              }

              @Override
              public void nack(Origin origin, byte[] bytes, int from, int to) {
                packet(origin, Format.NDN, bytes, from, to);
              }

              @Override
              public void damaged(
                  Origin origin, Damage damage, Format format, byte[] bytes, int from, int to) {
                Packet packet = new Packet();
                packet.load(origin, format, Arrays.copyOfRange(bytes, from, to), 0, to - from);
                packet.damage = damage;
                packet.keysKnown = Long.MAX_VALUE;
                judges.judge(packet);
                packet.name();
              }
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

  private static void policy(byte[] data) throws IOException {
    // Without anchors, which would make the fuzzer open files of its own choosing.
    Policy policy =
        new PolicyFile(Path.of("policy"), null, warning -> {})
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

  private static Configuration configuration() {
    Settings settings = new Settings();
    settings.trust.add(
        new Settings.KeyPath(Fixtures.ROOT_NAME, Fixtures.file(Fixtures.ROOT_KEY.publicKey())));
    settings.anyPolicy = true;
    settings.checkPayload = true;
    settings.carried = true;
    settings.cache = false;
    try {
      return Configuration.load(settings);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
