package io.sigsift;

import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;

import io.sigsift.bytes.Bytes;
import io.sigsift.bytes.NameNotation;
import io.sigsift.bytes.Text;
import io.sigsift.cache.Checker;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.provider.Signing;
import io.sigsift.format.Format;
import io.sigsift.format.Judge;
import io.sigsift.format.Keys;
import io.sigsift.format.Page;
import io.sigsift.format.Setup;
import io.sigsift.ledger.Coverage;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.message.Sighting;
import io.sigsift.message.Tag;
import io.sigsift.option.Setting;
import io.sigsift.sign.SigningKey;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.ChainRules;
import io.sigsift.trust.Decision;
import io.sigsift.trust.Handles;
import io.sigsift.trust.KeyCollector;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.Reference;
import io.sigsift.trust.Role;
import io.sigsift.wire.Damage;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A format for tests. A packet is "TOY", a zero, its sort, the lengths of its body and signature,
 * the signer's digest, the body, and an ECDSA signature on sort and body. A body is a note or a
 * key.
 */
final class Toy implements Format {
  static final int PORT = 7007;

  private static final Setting<Boolean> NO_CHAINS =
      Setting.flag("toy-no-chains", "No toy key vouches for another.");
  private static final byte[] MAGIC = {'T', 'O', 'Y', 0};
  private static final int SORT = 4;
  private static final int SIGNER = 7;
  private static final int BODY = SIGNER + 32;

  private enum Mark implements Tag {
    PACKET
  }

  /** A note is its own name. */
  private enum Words implements NameNotation {
    NOTATION;

    @Override
    public void append(byte[] bytes, int from, int to, Text out) {
      out.append(bytes, from, to);
    }

    @Override
    public Predicate<String> under(String prefix) {
      return name -> name.startsWith(prefix);
    }

    @Override
    public Predicate<String> exactly(String wanted) {
      return wanted::equals;
    }
  }

  /** A whole packet, in an array of its own. */
  private record Parts(byte[] bytes) {
    static Parts of(byte[] bytes, int from, int to) {
      return new Parts(Arrays.copyOfRange(bytes, from, to));
    }

    boolean holdsKey() {
      return bytes[SORT] == 'K';
    }

    byte[] body() {
      return Arrays.copyOfRange(bytes, BODY, BODY + bytes[SORT + 1]);
    }

    Reference signer() {
      return Reference.toKey(Handles.ofDigest(bytes, SIGNER, BODY));
    }

    Outcome verify(VerificationKey key, Checker checker) {
      return checker.check(
          new SignatureCheck()
              .message(concat(new byte[] {bytes[SORT]}, body()))
              .signature(bytes, BODY + bytes[SORT + 1], bytes[SORT + 2])
              .under(key, Scheme.ECDSA, Hash.SHA256));
    }
  }

  static byte[] note(SigningKey signer, String text) {
    return encode(signer, 'N', bytes(text));
  }

  static byte[] introduction(SigningKey signer, SigningKey subject) {
    return encode(signer, 'K', subject.publicKey());
  }

  private static byte[] encode(SigningKey signer, char sort, byte[] body) {
    try {
      byte[] signature =
          Signing.sign(
              Signing.privateKey(KeyType.EC, signer.privateKey()),
              256,
              Scheme.ECDSA,
              Hash.SHA256,
              concat(new byte[] {(byte) sort}, body));
      return concat(
          MAGIC,
          new byte[] {(byte) sort, (byte) body.length, (byte) signature.length},
          Hash.SHA256.of(signer.publicKey()),
          body,
          signature);
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public List<Tag> tags() {
    return List.of(Mark.PACKET);
  }

  @Override
  public Set<Kind> kinds() {
    return Set.of();
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(NO_CHAINS);
  }

  @Override
  public Protocol newProtocol(PacketSink sink, Coverage coverage, boolean carried) {
    return new Frame(sink);
  }

  @Override
  public byte[] certificateIn(Tag tag, byte[] bytes, int from, int to) {
    Parts parts = Parts.of(bytes, from, to);
    return parts.holdsKey() ? parts.bytes() : null;
  }

  @Override
  public Rules configure(Setup setup) {
    boolean chains = !setup.settings().get(NO_CHAINS);
    return workshop ->
        new Introduced(
            workshop.newRing(
                new Links(chains, workshop.newChecker()), new KeyRing.Budget(1 << 20, 1 << 20)));
  }

  private record Frame(PacketSink sink) implements Protocol {
    @Override
    public boolean ownsPort(int port, boolean tcp) {
      return port == PORT;
    }

    @Override
    public boolean mayStartWith(byte first) {
      return first == MAGIC[0];
    }

    @Override
    public boolean declaresLength() {
      return true;
    }

    @Override
    public long measure(byte[] bytes, int from, int to) {
      int seen = Math.min(MAGIC.length, to - from);
      if (!Arrays.equals(bytes, from, from + seen, MAGIC, 0, seen)) {
        return FOREIGN;
      }
      return to - from < SIGNER ? MORE : BODY + bytes[from + SORT + 1] + bytes[from + SORT + 2];
    }

    @Override
    public Opening opening(byte[] bytes, int from, int to) {
      long length = measure(bytes, from, to);
      return length == FOREIGN ? Opening.NO : length == MORE ? Opening.MAYBE : Opening.YES;
    }

    @Override
    public boolean isFramed(byte[] bytes, int from, int to) {
      return true;
    }

    @Override
    public Likeness likeness(byte[] bytes, int from, int to) {
      return Likeness.SIGNED;
    }

    @Override
    public boolean encloses(byte[] bytes, int from, int to, int inner) {
      return false;
    }

    @Override
    public boolean closesContent(byte next) {
      return false;
    }

    @Override
    public boolean deliver(Origin origin, byte[] bytes, int from, int to) {
      sink.packet(origin, Mark.PACKET, bytes, from, to);
      return true;
    }

    @Override
    public void deliverDamaged(Origin origin, Damage damage, byte[] bytes, int from, int to) {
      sink.damaged(origin, damage);
    }
  }

  private record Links(boolean chains, Checker checker) implements ChainRules {
    @Override
    public List<Signed> signaturesOf(Certificate certificate) {
      return List.of(
          new Signed(
              new Parts(certificate.packet()).signer(),
              Long.MIN_VALUE,
              Long.MAX_VALUE,
              certificate.claim()));
    }

    @Override
    public boolean matches(Certificate certificate, int signature, VerificationKey key) {
      return new Parts(certificate.packet()).verify(key, checker) == Outcome.MATCH;
    }

    @Override
    public Right rightOf(Certificate certificate, int signature, Role signer) {
      return chains ? Right.ALLOWED : Right.REFUSED;
    }
  }

  private record Introduced(KeyRing ring) implements Keys {
    @Override
    public Judge newJudge(Checker checker) {
      return new Umpire(ring, new Decision(ring), checker);
    }

    @Override
    public void describe(Judgement judgement, Page page) {
      page.heading("Toy");
      page.line("body", new Parts(judgement.message().bytes()).body().length + " bytes");
    }

    @Override
    public KeyCollector newCollector(boolean patient) {
      return (input, frame, tag, bytes, from, to) -> {
        Parts parts = Parts.of(bytes, from, to);
        Bytes identity = Bytes.wrap(Hash.SHA256.of(parts.bytes()));
        try {
          if (parts.holdsKey()) {
            VerificationKey key = VerificationKey.parse(parts.body());
            ring.add(
                new Certificate(
                    identity,
                    identity,
                    true,
                    null,
                    null,
                    key,
                    key.fingerprint(),
                    Long.MIN_VALUE,
                    Long.MAX_VALUE,
                    parts.bytes(),
                    new Sighting(input, frame)));
          }
          return parts.holdsKey();
        } catch (InvalidKeyException e) {
          return false;
        }
      };
    }
  }

  private record Umpire(KeyRing ring, Decision decision, Checker checker) implements Judge {
    @Override
    public void begin(Judgement judgement) {
      Message message = judgement.message();
      Parts parts = Parts.of(message.bytes(), message.from(), message.to());
      byte[] name = parts.holdsKey() ? bytes("key") : parts.body();
      judgement.name(Words.NOTATION, name, 0, name.length);
      judgement.key(Handles.printDigest(parts.bytes(), SIGNER, BODY));
      decision.decide(
          judgement,
          ring.find(parts.signer()),
          new Decision.Evidence() {
            @Override
            public Outcome verify(VerificationKey key) {
              return parts.verify(key, checker);
            }

            @Override
            public boolean allows(Role role) {
              return true;
            }
          });
    }

    @Override
    public void finish() {}
  }
}
