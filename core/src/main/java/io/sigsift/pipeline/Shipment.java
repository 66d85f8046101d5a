package io.sigsift.pipeline;

import io.sigsift.crypto.Hash;
import io.sigsift.crypto.KeyType;
import io.sigsift.crypto.Scheme;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.keyfile.KeyFile;
import io.sigsift.ndn.Policy;
import io.sigsift.packet.Bytes;
import io.sigsift.policy.PolicyFile;
import io.sigsift.trust.Anchor;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.security.InvalidKeyException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A configuration with all that its files held, to send to machines that lack them. */
public final class Shipment implements Serializable {
  private record Key(
      boolean secret,
      byte[] bytes,
      byte[] digest,
      byte @Nullable [] name,
      byte @Nullable [] certificateName,
      byte @Nullable [] certificateDigest,
      String source,
      @Nullable String id,
      @Nullable Scheme scheme,
      @Nullable Hash hash)
      implements Serializable {
    static Key of(Anchor anchor) {
      Bytes name = anchor.keyName();
      Bytes certificate = anchor.certificateName();
      Bytes digest = anchor.certificateDigest();
      return new Key(
          anchor.key().type() == KeyType.HMAC,
          anchor.key().export(),
          anchor.keyDigest(),
          name == null ? null : name.array(),
          certificate == null ? null : certificate.array(),
          digest == null ? null : digest.array(),
          anchor.source(),
          anchor.usage().id(),
          anchor.usage().scheme(),
          anchor.usage().hash());
    }

    Anchor unpack() throws InvalidKeyException {
      return new Anchor(
          secret ? VerificationKey.hmac(bytes) : VerificationKey.parse(bytes),
          digest,
          name == null ? null : Bytes.wrap(name),
          certificateName == null ? null : Bytes.wrap(certificateName),
          certificateDigest == null ? null : Bytes.wrap(certificateDigest),
          source,
          null,
          new Anchor.Usage(id, scheme, hash));
    }
  }

  private final Settings settings;
  private final List<Key> keys;
  private final List<GivenPacket> certificates;
  private final byte @Nullable [] policy;

  /** Reads the files, and fails as {@link Configuration#load} does. */
  public Shipment(Settings settings) throws IOException {
    Configuration loaded = Configuration.load(settings);
    this.settings = settings;
    this.keys = loaded.anchors().stream().map(Key::of).toList();
    this.certificates = loaded.certificates();
    this.policy = settings.policyFile == null ? null : KeyFile.readBytes(settings.policyFile);
  }

  /** The configuration, with these certificates after those of the options. */
  public Configuration unpack(List<GivenPacket> found, Consumer<String> warnings)
      throws IOException {
    List<Anchor> anchors = new ArrayList<>();
    try {
      for (Key key : keys) {
        anchors.add(key.unpack());
      }
    } catch (InvalidKeyException e) {
      throw new IOException("a key was damaged on its way", e);
    }
    Policy parsed =
        policy == null
            ? null
            : new PolicyFile(Path.of("policy"), null, repeated -> {})
                .parse(policy, settings.policySection, settings.lvsDialect);
    return Configuration.assemble(
        settings,
        anchors,
        Stream.concat(certificates.stream(), found.stream()).toList(),
        parsed,
        warnings);
  }
}
