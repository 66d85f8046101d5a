package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.cli.terminal.OutputFile;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SuggestCommandTest {
  private static final Instant NOW = Instant.now();
  private static final byte[] NOTHING = {};
  private static final byte[] STATE_VECTOR =
      element(201, element(202, element(7), element(204, new byte[1])));

  @TempDir Path folder;

  private final ByteArrayOutputStream packets = new ByteArrayOutputStream();
  private final NdnSigner root = NdnSigner.of(key(0), "/net/KEY/0");
  private int keys;

  private static SigningKey key(int seed) {
    return SigningKey.fromSeed(KeyAlgorithm.P256, seed);
  }

  private static byte[] certificate(NdnSigner issuer, String identity, int key) {
    return issuer.certificate(
        identity + "/KEY/" + key + "/i/v=1",
        key(key).publicKey(),
        NOW.minusSeconds(600),
        NOW.plusSeconds(99_999_999));
  }

  private NdnSigner certify(NdnSigner issuer, String identity) {
    packets.writeBytes(certificate(issuer, identity, ++keys));
    return NdnSigner.of(key(keys), identity + "/KEY/" + keys);
  }

  private void send(NdnSigner signer, String... names) {
    Stream.of(names).forEach(name -> packets.writeBytes(signer.data(name, NOTHING)));
  }

  /** State Vector Sync's third version: Data in the parameters of a plain Interest. */
  private void sendState(NdnSigner member, String name, byte[] content) {
    byte[] parameters =
        element(36, member.data(name.replace("32=svs/v=3", "r2/t=5/32=svs/v=3"), content));
    ByteArrayOutputStream components = new ByteArrayOutputStream();
    for (String component : name.substring(1).split("/", -1)) {
      components.writeBytes(
          component.equals("v=3")
              ? element(54, new byte[] {3})
              : component.equals("32=svs")
                  ? element(32, "svs".getBytes(UTF_8))
                  : element(8, component.getBytes(UTF_8)));
    }
    packets.writeBytes(
        element(
            5,
            element(7, components.toByteArray(), element(2, OutputFile.sha256(parameters))),
            parameters));
  }

  private static byte[] element(int type, byte[]... parts) {
    ByteArrayOutputStream value = new ByteArrayOutputStream();
    Stream.of(parts).forEach(value::writeBytes);
    return ByteBuffer.allocate(4 + value.size())
        .put((byte) type)
        .put((byte) 253)
        .putShort((short) value.size())
        .put(value.toByteArray())
        .array();
  }

  private Call suggest(Object... options) throws IOException {
    Files.write(folder.resolve("root"), certificate(root, "/net", 0));
    Files.write(folder.resolve("packets"), packets.toByteArray());
    Call call =
        Call.of(
            Stream.concat(
                    Stream.of(
                        "suggest", "--trust", folder.resolve("root"), folder.resolve("packets")),
                    Stream.of(options))
                .toArray());
    assertThat(call.status()).as(call.err()).isZero();
    return call;
  }

  private static List<String> rules(Call call) {
    return call.out()
        .lines()
        .filter(line -> line.startsWith("  \"") && line.contains("="))
        .map(line -> line.replaceAll("^  \"|\",$", ""))
        .toList();
  }

  private Call verifyUnder(Call suggestion, Object input) throws IOException {
    Path config =
        Files.writeString(
            Files.createDirectories(folder.resolve("etc")).resolve("site.toml"), suggestion.out());
    return Call.of("verify", "--config", config, input);
  }

  @Test
  void theSamplesSuggestionLeavesExactlyThePlantedFaults() throws IOException {
    Call suggestion = Call.of("suggest", "--trust", Call.ROOT, Call.TESTBED);
    assertThat(rules(suggestion))
        .containsExactly(
            "digest=/example/campus/alice/ping",
            "digest=/localhop/nfd/rib/register",
            "/localhop/nfd/rib/register=any");
    assertThat(suggestion.out()).contains("#     frame 2471").contains("Gives up:");

    Call run = verifyUnder(suggestion, Call.TESTBED);
    assertThat(run.out()).contains("FAILED: 3 of 2,460", "frame 1975", "frame 2471", "frame 2472");
    assertThat(run.err()).isEmpty();
  }

  @Test
  void aHealthyRoutedNetworkPassesUnderItsSuggestion() throws IOException {
    NdnSigner operator = certify(certify(root, "/net/east"), "/net/east/%C1.Operator/olga");
    NdnSigner router = certify(operator, "/net/east/%C1.Router/r1");
    NdnSigner nlsr = certify(router, "/net/east/%C1.Router/r1/nlsr");
    NdnSigner ndnd = certify(root, "/net/r2/32=DV");
    send(nlsr, "/localhop/net/nlsr/LSA/east/%C1.Router/r1/NAME/%01/v=1/seg=0");
    send(router, "/localhop/net/nlsr/sync/v=12/%01%02/v=1/seg=0");
    send(
        ndnd,
        "/localhop/net/r2/32=DV/32=ADV/t=5/v=1",
        "/net/32=DV/32=PFS/net/r2/t=5/seq=1/v=0/seg=0");
    send(
        NdnSigner.digest(),
        "/net/r2/ping/seq=7",
        "/net/r3/nlsr/INFO/peer/v=1",
        "/localhost/nfd/status/general/v=1/seg=0");
    sendState(ndnd, "/net/chat/v=3", STATE_VECTOR);
    sendState(ndnd, "/net/app/32=svs/v=3", STATE_VECTOR);
    packets.writeBytes(ndnd.interest("/net/old/v=2", STATE_VECTOR, InterestFields.fresh()));

    Call suggestion = suggest();
    assertThat(rules(suggestion))
        .containsExactlyInAnyOrder(
            "digest=/net/r2/ping",
            "digest=/net/r3/nlsr/INFO",
            "digest=/localhost/nfd/status/general",
            "/net/east/%C1.Router/r1/KEY=any",
            "/localhop/net/nlsr/LSA/east/%C1.Router/r1=any",
            "/localhop/net/nlsr/sync=any",
            "/localhop/net/r2/32=DV/32=ADV=any",
            "/net/32=DV/32=PFS/net/r2=any",
            "/net/chat/v=3=any",
            "/net/app/r2/t=5/32=svs=any",
            "/net/old/v=2=any");
    assertThat(verifyUnder(suggestion, folder.resolve("packets")).status()).isZero();
  }

  @Test
  void offersNothingForWhatOnlyResemblesAKnownCase() throws IOException {
    NdnSigner mallory = certify(root, "/net/mallory");
    send(
        NdnSigner.digest(),
        "/net/amy/invoice",
        "/net/amy/ping/invoice",
        "/net/pings/1",
        "/localhop/nfd/faces/destroy/x");
    send(
        mallory,
        "/net/amy/ping/1",
        "/net/amy/notice/v=3",
        "/localhop/net/r2/32=DV/32=ADV/t=5/v=1",
        "/localhop/net/nlsr/LSA/east/%C1.Router/r1/NAME/%01");
    certify(mallory, "/net/east/%C1.Router/r1");
    sendState(mallory, "/net/amy/letter/v=3", element(201, "Pay Mallory".getBytes(UTF_8)));
    packets.writeBytes(
        NdnSigner.digest()
            .interest("/localhop/nfd/rib/register/x", NOTHING, InterestFields.fresh()));
    send(
        certify(NdnSigner.of(key(keys + 1), "/stranger/KEY/" + (keys + 1)), "/stranger"),
        "/localhop/nfd/rib/unregister/x");

    Call suggestion = suggest();
    assertThat(rules(suggestion)).isEmpty();
    assertThat(
            suggestion
                .out()
                .lines()
                .filter(line -> line.contains("trust") && !line.startsWith("#")))
        .containsExactly("trust = [");
  }

  @Test
  void withholdsARuleThatWouldAdmitAForgeryOfTheSameInput() throws IOException {
    send(NdnSigner.digest(), "/net/amy/ping/invoice", "/net/amy/ping/1", "/net/bea/ping/1");
    send(
        certify(root, "/net/r2/32=DV"),
        "/localhop/net/r2/32=DV/32=ADV/t=5/v=1",
        "/net/32=DV/32=PFS/net/r2/t=5/seq=1");
    send(
        certify(root, "/net/mallory"),
        "/localhop/net/r2/32=DV/32=ADV/t=5/v=2",
        "/net/32=DV/32=PFS/net/r2/other");
    assertThat(rules(suggest())).containsExactly("digest=/net/bea/ping");
  }

  @Test
  void leavesWhatTheOperatorsOwnPolicyRefusesAndKeepsTheGivenOptions() throws IOException {
    send(certify(root, "/net/amy"), "/localhop/nfd/rib/register/x");
    Path config =
        Files.writeString(
            folder.resolve("own.toml"), "summary = 'run.json'\nonly = ['invalid']\nthreads = 1");
    Call suggestion =
        suggest(
            "--policy-for",
            "/localhop=default",
            "--config",
            config,
            "--no-cache",
            "--payload-type",
            "a\"\\b");

    assertThat(rules(suggestion)).containsExactly("/localhop=default");
    assertThat(suggestion.out()).contains("threads = 1\n", "no-cache = true\n");
    assertThat(verifyUnder(suggestion, folder.resolve("packets")).status()).isEqualTo(1);
    assertThat(folder.resolve("run.json")).exists();
  }

  @Test
  void theSummaryHintsOnlyNarrowRulesAndCommandsThatRun() {
    String text = Call.of("verify", "--trust", Call.ROOT, Call.TESTBED).out();
    assertThat(text)
        .contains("--policy-for /localhop/nfd/rib/register=any")
        .doesNotContain("--policy any", "--allow-unsigned");

    String hint =
        text.lines().filter(line -> line.contains("sigsift explain")).findFirst().orElseThrow();
    assertThat(Call.of((Object[]) hint.strip().substring("sigsift ".length()).split(" ")).out())
        .contains("Verdict: invalid");
  }
}
