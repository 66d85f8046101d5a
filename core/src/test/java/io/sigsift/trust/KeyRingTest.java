package io.sigsift.trust;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.key;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.cache.CacheCounts;
import io.sigsift.cache.Checker;
import io.sigsift.ndn.BuiltInPolicy;
import io.sigsift.ndn.CertificateCollector;
import io.sigsift.ndn.Name;
import io.sigsift.ndn.NdnChainRules;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Settings;
import io.sigsift.sign.NdnSigner;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KeyRingTest {
  private static final int BUDGET = 100_000;

  private final KeyRing ring;

  KeyRingTest() throws IOException {
    Settings settings = new Settings();
    settings.trust.add(new Settings.KeyPath(ROOT_NAME, file(ROOT_KEY.publicKey())));
    Configuration configuration = Configuration.load(settings);
    ring =
        new KeyRing(
            configuration.anchors(),
            new NdnChainRules(
                BuiltInPolicy.DEFAULT,
                new Checker(configuration.engine(), null, new CacheCounts())),
            Discovery.NONE,
            new AtomicLong(),
            BUDGET);
  }

  private void learn(NdnSigner issuer, String keyName, int seed) {
    byte[] certificate = certify(issuer, keyName, key(seed));
    new CertificateCollector(ring).collect("", 1, certificate, 0, certificate.length);
  }

  private List<String> certifiedKeys(boolean chained) {
    return ring.keys().stream()
        .filter(key -> key.anchor() == null && key.chains().isEmpty() != chained)
        .map(key -> Name.of(key.name().array()).toString())
        .toList();
  }

  @Test
  void junkPushesOutOnlyOlderJunk() {
    NdnSigner stranger = NdnSigner.of(key(9), "/junk/KEY/9");
    learn(ROOT, "/org/site/KEY/1", 1);
    assertThat(ring.overflowed()).isFalse();

    IntStream.range(0, 300).forEach(i -> learn(stranger, "/junk/" + i + "/KEY/9", 9));
    learn(NdnSigner.of(key(1), "/org/site/KEY/1"), "/org/site/amy/KEY/2", 2);

    assertThat(certifiedKeys(true)).containsExactly("/org/site/KEY/1", "/org/site/amy/KEY/2");
    assertThat(certifiedKeys(false)).hasSizeLessThan(60).endsWith("/junk/299/KEY/9");
    assertThat(ring.overflowed()).isTrue();
  }

  @Test
  void junkCertificatesForAGoodKeyDoNotFillTheRing() {
    learn(ROOT, "/org/site/KEY/1", 1);

    IntStream.range(0, 300)
        .forEach(i -> learn(NdnSigner.of(key(9), "/junk/KEY/" + i), "/org/site/KEY/1", 1));
    learn(ROOT, "/org/other/KEY/2", 2);

    assertThat(certifiedKeys(true)).containsExactly("/org/site/KEY/1", "/org/other/KEY/2");
  }

  @Test
  void whenKeysWithChainsFillTheRingTheFirstStay() {
    IntStream.range(0, 100).forEach(i -> learn(ROOT, "/org/" + i + "/KEY/1", 1));

    assertThat(certifiedKeys(true)).hasSizeLessThan(60).startsWith("/org/0/KEY/1");
    assertThat(ring.overflowed()).isTrue();
  }
}
