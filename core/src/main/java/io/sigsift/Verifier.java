package io.sigsift;

import static java.util.Objects.requireNonNull;

import io.sigsift.ccnx.CcnxRules;
import io.sigsift.dsse.DsseRules;
import io.sigsift.keyfile.AnchorFiles;
import io.sigsift.keyless.Identity;
import io.sigsift.knowledge.Configuration;
import io.sigsift.knowledge.Formats;
import io.sigsift.knowledge.GivenCertificate;
import io.sigsift.knowledge.KeyScan;
import io.sigsift.knowledge.RunRules;
import io.sigsift.ndn.NdnRules;
import io.sigsift.option.Material;
import io.sigsift.option.PolicyChoice;
import io.sigsift.option.Setting;
import io.sigsift.option.Settings;
import io.sigsift.replay.ReplayRules;
import io.sigsift.site.SiteOptions;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.Serializable;
import java.nio.file.Path;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The keys, rules and engine by which packets are judged. They never change. What is learnt from
 * packets lives in a {@link Session}, which {@link #open} returns; the {@code verify} methods here
 * are short cuts that need none. Safe for use by several threads.
 *
 * <pre>{@code
 * try (Verifier verifier = Verifier.builder().trust(Path.of("root.ndncert")).build()) {
 *   Summary summary = verifier.verify(Path.of("trace.pcapng"), System.out::println);
 * }
 * }</pre>
 *
 * <p>A verifier can be sent to another JVM that runs the same release, and needs none of its files
 * there. Its serialized form is not for keeping, and holds any HMAC secrets in the clear.
 */
public final class Verifier implements AutoCloseable, Serializable {
  private record Travelling(Configuration.Given given) implements Serializable {
    private Object readResolve() throws InvalidObjectException {
      try {
        return new Verifier(
            Configuration.restore(Formats.STANDARD, given, Verifier::log), Verifier::log);
      } catch (IOException e) {
        throw new InvalidObjectException(e.getMessage());
      }
    }
  }

  private final transient Configuration configuration;
  private final transient Consumer<String> warnings;

  /** That of {@link #verify(byte[])}, opened on first use. */
  private transient volatile @Nullable Session singles;

  private transient volatile boolean closed;

  Verifier(Configuration configuration, Consumer<String> warnings) {
    this.warnings = warnings;
    this.configuration = configuration;
  }

  /** Returns a builder with the command line's defaults. */
  public static Builder builder() {
    return new Builder(Formats.STANDARD);
  }

  /** Returns a session that knows only what the options gave. It outlives {@link #close}. */
  public Session open(Session.Mode... modes) {
    return open(Map.of(), modes);
  }

  /**
   * The same with other options for some packets, such as those of one link. A packet that is
   * {@linkplain Packet#from labelled} with a key of the map is judged by that verifier's keys and
   * rules. All share what is learnt, and this verifier's engine, threads and cache.
   */
  public Session open(Map<String, Verifier> byLabel, Session.Mode... modes) {
    return new Session(configuration(), byLabel, List.of(modes));
  }

  /** Verifies a file, or every file in a folder; see {@link #verify(List, Consumer)}. */
  public Summary verify(Path input, Consumer<? super Result> records) throws IOException {
    return verify(List.of(input), records);
  }

  /**
   * Verifies inputs that share keys and replay state with each other, and with no other call. An
   * input that cannot be read is named in {@link Summary#errors}, and the others are still
   * verified.
   *
   * @param records gets every record in input order, on one thread that is not the caller's; what
   *     it throws ends the run and is thrown from here
   * @throws IOException an {@link java.io.InterruptedIOException} if the calling thread is
   *     interrupted; no more than a batch of records comes after that, and the thread stays
   *     interrupted
   */
  public Summary verify(List<Path> inputs, Consumer<? super Result> records) throws IOException {
    List<Input> files = Input.files(inputs.toArray(Path[]::new));
    try (Session session = open(Session.Mode.LAZY_KEYS)) {
      session.keepPackets(result -> false);
      Summary summary = session.verify(files, records::accept);
      summary.warnings().forEach(warnings);
      return summary;
    } finally {
      for (Input file : files) {
        file.close();
      }
    }
  }

  /**
   * Verifies one packet on the calling thread. Calls of this method share replay state, and a
   * certificate shown to it counts for later calls. Under {@link Builder#checkCarried} the result
   * is that of the first record that would fail a run, if there is one. {@link Result#unchecked}
   * names any limit that bore on it.
   *
   * @param packet one NDN packet (bare or in an unfragmented LpPacket), ccnb message or DSSE
   *     envelope
   */
  public Result verify(byte[] packet) {
    Session session = singles;
    return (session != null ? session : openSingles()).verify(Packet.of(packet));
  }

  /**
   * Returns the packets of inputs that each bring a certificate or key which they had not yet
   * shown, and verifies nothing else. With {@link #withCertificates}, that lets several machines
   * share keys.
   */
  public List<byte[]> certificatesIn(Input... inputs) throws IOException {
    List<byte[]> found = new ArrayList<>();
    KeyScan.search(Input.spooled(inputs), configuration(), found::add);
    return found;
  }

  /**
   * Returns a verifier that has these packets too, to complete chains.
   *
   * @throws IllegalArgumentException if one of them holds no certificate or key
   */
  public Verifier withCertificates(List<byte[]> certificates) {
    List<GivenCertificate> more =
        GivenCertificate.ofPackets(certificates, configuration().formats());
    return new Verifier(
        configuration.with(configuration.engine(), configuration.given().with(more)), warnings);
  }

  /** Returns its options and keys, to show. */
  public Rules rules() {
    return new Rules(configuration);
  }

  /** Returns the name of the engine in use. It is not the one asked for if that cannot run here. */
  public String engine() {
    return configuration.engine().name();
  }

  /** Returns the number of worker threads that a run or ring has. */
  public int threads() {
    return configuration.run().threads();
  }

  /** Returns how many results a session's cache holds; 0 if the caches are off. */
  public int cacheSize() {
    return configuration.run().cacheEntries();
  }

  /** Drops the keys and replay state of single packets, and refuses to verify or open any more. */
  @Override
  public synchronized void close() {
    closed = true;
    singles = null;
  }

  Configuration configuration() {
    if (closed) {
      throw new IllegalStateException("the verifier is closed");
    }
    return configuration;
  }

  private synchronized Session openSingles() {
    Session session = singles;
    if (session == null) {
      session = open();
      session.keepPackets(result -> false);
      singles = session;
    }
    return session;
  }

  private static void log(String warning) {
    System.getLogger("io.sigsift").log(System.Logger.Level.WARNING, warning);
  }

  private Object writeReplace() {
    return new Travelling(configuration.given());
  }

  /** The options of a {@link Verifier}. Files are read by {@link #build}. */
  public static final class Builder {
    private final Formats formats;
    private final List<Setting<?>> known;
    private final Settings settings = new Settings();
    private final List<ConfigFile> configs = new ArrayList<>();
    private Consumer<String> warnings = Verifier::log;

    Builder(Formats formats) {
      this.formats = formats;
      this.known = Configuration.settings(formats);
    }

    /**
     * Sets any {@link Option} as the command line does, such as {@code option("grace", "5m")}.
     *
     * @throws IllegalArgumentException if there is no such option, or the value has the wrong form
     */
    public Builder option(String name, String value) {
      settings.read(Option.named(name, known), value);
      return this;
    }

    /**
     * Reads options from a TOML file. Other calls add to its lists, and override its single values.
     */
    public Builder config(Path file) {
      return set(SiteOptions.CONFIG, Material.at(file));
    }

    /** The same from a file that was read before. */
    public Builder config(ConfigFile file) {
      configs.add(requireNonNull(file));
      return this;
    }

    /** Adds site rules. */
    public Builder site(SiteRules rules) {
      settings.addAll(rules.settings, known);
      return this;
    }

    /** Trusts a key or certificate, or a folder of them. */
    public Builder trust(Path path) {
      return set(AnchorFiles.TRUST, Material.at(path));
    }

    /** Trusts a bare key under an NDN key name, given as a URI. */
    public Builder trust(String keyName, Path path) {
      return set(AnchorFiles.TRUST, Material.at(path).named(keyName));
    }

    /** Trusts the keys in what could be a key file: an NDN certificate, PEM, DER or JSON. */
    public Builder trust(byte[] keys) {
      return set(AnchorFiles.TRUST, Material.of("the given key", keys));
    }

    /** The same under an NDN key name. */
    public Builder trust(String keyName, byte[] keys) {
      return set(
          AnchorFiles.TRUST, Material.of("the key given for " + keyName, keys).named(keyName));
    }

    /** Trusts a key, for packets that name it by its digest and for envelopes. */
    public Builder trust(PublicKey key) {
      return trust(Material.encoded(key));
    }

    /** Trusts a key under an NDN key name. */
    public Builder trust(String keyName, PublicKey key) {
      return trust(keyName, Material.encoded(key));
    }

    /**
     * Trusts a certificate's own key as given. Unlike its file or bytes, it is not taken as an
     * authority for other X.509 certificates.
     */
    public Builder trust(X509Certificate certificate) {
      return set(AnchorFiles.TRUST, Material.keyOf("the given key", certificate));
    }

    /** The same under an NDN key name. */
    public Builder trust(String keyName, X509Certificate certificate) {
      return set(
          AnchorFiles.TRUST,
          Material.keyOf("the key given for " + keyName, certificate).named(keyName));
    }

    /** Adds certificates that may complete a chain but are not trusted by themselves. */
    public Builder certificates(Path path) {
      return set(GivenCertificate.CERTS, Material.at(path));
    }

    /**
     * The same from bytes: NDN certificates or CCNx key objects, in any form that a file may have.
     */
    public Builder certificates(byte[] certificates) {
      return set(GivenCertificate.CERTS, Material.of("the given certificates", certificates));
    }

    /** Trusts the HMAC secret that is this file's raw bytes. */
    public Builder hmac(String keyName, Path secret) {
      return set(AnchorFiles.HMAC, Material.at(secret).named(keyName));
    }

    /** Trusts an HMAC secret. */
    public Builder hmac(String keyName, byte[] secret) {
      return set(
          AnchorFiles.HMAC, Material.of("the secret given for " + keyName, secret).named(keyName));
    }

    /** Lets every key with a valid chain sign any name. */
    public Builder anyPolicy() {
      return policy(new PolicyChoice(true, null));
    }

    /** Lets an ndn-cxx validator configuration or a compiled LVS schema decide for NDN packets. */
    public Builder policy(Path file) {
      return policy(new PolicyChoice(false, file == null ? null : Material.at(file)));
    }

    /**
     * The same with one validator of a whole NFD or NLSR configuration, such as {@code
     * localhop_security}.
     */
    public Builder policy(Path file, String section) {
      return policy(file).section(section);
    }

    /**
     * The same as {@link #policy(Path)} from bytes. Any anchor files that they name need absolute
     * paths.
     */
    public Builder policy(byte[] policy) {
      return policy(new PolicyChoice(false, Material.of("the given policy", policy)));
    }

    /** The same with one validator of a whole configuration. */
    public Builder policy(byte[] policy, String section) {
      return policy(policy).section(section);
    }

    /** Sets whose reading of an LVS schema to follow; the default is python-ndn's. */
    public Builder lvsDialect(LvsDialect dialect) {
      return set(NdnRules.LVS_DIALECT, dialect);
    }

    /** Makes a CCNx signature or Merkle tree that uses SHA-1 untrusted. */
    public Builder refuseSha1() {
      return set(CcnxRules.REFUSE_SHA1, true);
    }

    /** Sets the clock for input without timestamps; the default is the time of reading. */
    public Builder at(Instant time) {
      return set(RunRules.AT, time);
    }

    /** Sets the scope of replay state; the default is {@link ReplayScope#RECEIVER}. */
    public Builder replay(ReplayScope scope) {
      return set(ReplayRules.SCOPE, scope);
    }

    /** Sets how far a key's first timestamp may be from the clock; the default is 60 seconds. */
    public Builder gracePeriod(Duration grace) {
      return set(ReplayRules.GRACE, grace);
    }

    /** Sets how many nonces are remembered for each key and receiver; the default is 100,000. */
    public Builder nonceWindow(int nonces) {
      return set(ReplayRules.NONCE_WINDOW, nonces);
    }

    /** Sets the lowest sequence number, unsigned, that a key may start with; the default is 0. */
    public Builder firstSequenceNumber(long lowest) {
      return set(ReplayRules.FIRST_SEQUENCE, lowest);
    }

    /** Makes a signed Interest without this field invalid. */
    public Builder require(ReplayField field) {
      return set(NdnRules.REQUIRE_FIELDS, field);
    }

    /** Makes an Interest under this prefix invalid unless it is signed with a key. */
    public Builder requireSigned(String prefix) {
      return set(SiteOptions.REQUIRE_SIGNED, prefix);
    }

    /** Accepts envelopes of this payload type; until this is called, any type is accepted. */
    public Builder payloadType(String type) {
      return set(DsseRules.PAYLOAD_TYPE, type);
    }

    /** Sets how many distinct trusted keys must have signed an envelope; the default is 1. */
    public Builder threshold(int keys) {
      return set(DsseRules.THRESHOLD, keys);
    }

    /** Under a Sigstore trusted root, accepts this signer from this OIDC issuer. Calls add up. */
    public Builder identity(String identity, String issuer) {
      return set(Identity.SIGNERS, new Identity(identity, false, issuer));
    }

    /** Accepts envelope signatures only over this encoding; by default both are tried. */
    public Builder dsseVersion(DsseVersion version) {
      return set(DsseRules.PAE, version);
    }

    /** Makes an envelope invalid if its payload type is JSON and its payload does not parse. */
    public Builder checkPayload() {
      return set(DsseRules.CHECK_PAYLOAD, true);
    }

    /** Lets digest and unsigned records pass in {@link Summary#passed}. */
    public Builder allowUnsigned() {
      return set(RunRules.ALLOW_UNSIGNED, true);
    }

    /**
     * Sets whether Data inside another packet is checked. By default it is in files, where each
     * gets a record of its own, and is not in {@link Verifier#verify(byte[])}.
     */
    public Builder checkCarried(boolean check) {
      return set(RunRules.CARRIED, check);
    }

    /** Sets the number of worker threads; the default is the processors available. */
    public Builder threads(int threads) {
      return set(RunRules.THREADS, threads);
    }

    /** Chooses the engine by the name that {@code --engine} takes; the default is Conscrypt. */
    public Builder engine(String name) {
      return set(RunRules.ENGINE, name);
    }

    /** Switches the caches on or off; they are on by default and never change a record. */
    public Builder cache(boolean enabled) {
      return set(RunRules.NO_CACHE, !enabled);
    }

    /**
     * Sets how many results the cache holds, at 32 bytes each. It is rounded up to a power of two;
     * the default is 262,144.
     */
    public Builder cacheSize(int entries) {
      return set(RunRules.CACHE_SIZE, entries);
    }

    /** Sets where warnings go; the default is the platform logger {@code io.sigsift}. */
    public Builder warnings(Consumer<String> warnings) {
      this.warnings = warnings;
      return this;
    }

    /**
     * Reads the keys and builds the verifier.
     *
     * @throws IOException if a key or policy cannot be read; the message names the file and the
     *     cause
     * @throws IllegalArgumentException if an option is out of range, or a rule is wrong
     */
    public Verifier build() throws IOException {
      Settings all = ConfigFile.merge(configs, settings, known);
      return new Verifier(Configuration.load(formats, all, warnings), warnings);
    }

    private Builder policy(PolicyChoice choice) {
      return section(null).set(PolicyChoice.SETTING, choice);
    }

    private Builder section(@Nullable String name) {
      return set(NdnRules.POLICY_SECTION, name);
    }

    /** Null brings the default back. */
    private <T> Builder set(Setting<T> setting, @Nullable T value) {
      if (value == null && setting.arity() == Setting.Arity.ONE) {
        settings.clear(setting);
      } else {
        settings.put(setting, requireNonNull(value, setting.name()));
      }
      return this;
    }
  }
}
