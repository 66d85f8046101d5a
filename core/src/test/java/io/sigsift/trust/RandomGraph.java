package io.sigsift.trust;

import io.sigsift.RawData;
import io.sigsift.trust.Model.Signed;
import io.sigsift.wire.TlvWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Certificates and packets over a few names and keys, so that they often meet, loop and clash. */
final class RandomGraph {
  static final int LAST_TIME = 9;

  private static final List<String> IDENTITIES =
      List.of("/org", "/org/a", "/org/a", "/org/b", "/org/b", "/org/a/x", "/org/b/x");
  private static final int KEYS = 6;

  final List<Signed> certificates = new ArrayList<>();
  final List<Signed> packets = new ArrayList<>();

  private final Random random;
  private final List<Signed> signers = new ArrayList<>();
  private final boolean namesCopies;

  /**
   * Only with {@code namesCopies} may a digest name a certificate of the anchor's key, which junk
   * can push out.
   */
  RandomGraph(Random random, boolean namesCopies) {
    this.random = random;
    this.namesCopies = namesCopies;
    signers.add(new Signed(Model.ANCHOR_NAME, 0, 0, 0, true, 0, null, null, null, Model.ANCHOR));
    for (int i = 4 + random.nextInt(20); i > 0; i--) {
      addCertificate();
    }
    Collections.shuffle(certificates, random);
    for (int i = 0; i < 20; i++) {
      packets.add(sign(pick(IDENTITIES) + pick(List.of("/note", "/note", "/notice")), -1, null, 0));
    }
  }

  /**
   * A certificate that nobody vouches for, under a name in use or not, of the anchor's key or not.
   */
  Signed junk() {
    String name =
        (random.nextBoolean() ? pick(signers).keyName() : "/junk/KEY/" + random.nextInt(999))
            + "/z/"
            + random.nextInt();
    int key = random.nextInt(4) == 0 ? 0 : KEYS;
    String locator = pick(signers).keyName();
    return new Signed(
        name,
        key,
        0,
        LAST_TIME,
        true,
        KEYS + 1,
        locator,
        null,
        null,
        RawData.certificate(name, key).valid(0, LAST_TIME).signed(KEYS + 1, locator));
  }

  private void addCertificate() {
    Signed earlier = pick(signers);
    boolean renews = random.nextInt(3) == 0;
    int key = renews && random.nextInt(8) > 0 ? earlier.key() : random.nextInt(KEYS);
    String keyName =
        renews ? earlier.keyName() : pick(IDENTITIES) + "/KEY/" + (1 + random.nextInt(2));
    Signed certificate =
        sign(keyName + pick(List.of("/i/", "/j/")) + random.nextInt(2), key, null, 0);
    certificates.add(certificate);
    signers.add(certificate);
    if (random.nextInt(4) == 0) {
      Signed copy =
          new Signed(
              certificate.name(),
              key,
              certificate.from(),
              certificate.to(),
              certificate.fresh(),
              certificate.signer(),
              certificate.locator(),
              certificate.invitation(),
              null,
              RawData.withTrailer(certificate.bytes(), TlvWriter.element(200, new byte[1])));
      certificates.add(copy);
      signers.add(copy);
    }
  }

  private Signed sign(String name, int key, String invitees, int depth) {
    Signed signer = random.nextInt(key < 0 ? 8 : 3) == 0 ? signers.get(0) : pick(signers);
    String locator = locatorFor(signer);
    int signingKey = random.nextInt(15) == 0 ? random.nextInt(KEYS) : signer.key();
    int from = random.nextBoolean() ? 0 : random.nextInt(LAST_TIME);
    int to = random.nextBoolean() ? LAST_TIME : from - 1 + random.nextInt(5);
    boolean fresh = random.nextInt(12) > 0;
    RawData data =
        invitees != null
            ? RawData.invitation(RawData.simpleRule("/org", invitees))
            : key < 0 ? RawData.data(name) : RawData.certificate(name, key);
    Signed invitation = null;
    if (depth < 3 && random.nextInt(3) == 0) {
      Signed invitee = random.nextInt(5) == 0 ? pick(signers) : signer;
      invitation =
          sign(
              "/invitation",
              -1,
              pick(List.of(invitee.keyName(), invitee.name(), "/org")),
              depth + 1);
      data.inviting(invitation.bytes());
    }
    return new Signed(
        name,
        key,
        from,
        to,
        fresh,
        signingKey,
        locator,
        invitation,
        invitees,
        data.valid(from, to).freshness(fresh ? 1 : 0).signed(signingKey, locator));
  }

  private String locatorFor(Signed signer) {
    return switch (random.nextInt(12)) {
      case 0 -> null;
      case 1 -> signer.keyName().replaceFirst("/[^/]*$", "");
      case 2 -> signer.keyName() + pick(List.of("/i", "/j/1"));
      case 3 -> signer.name().replaceFirst("/[^/]*$", "");
      case 4, 5 ->
          namesCopies || signer.key() != 0
              ? RawData.withDigest(signer.name(), signer.bytes())
              : signer.name();
      case 6, 7, 8 -> signer.name();
      default -> signer.keyName();
    };
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
