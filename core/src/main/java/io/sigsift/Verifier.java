package io.sigsift;

import io.sigsift.capture.Input;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.InputRun;
import io.sigsift.pipeline.Settings;
import io.sigsift.pipeline.SinglePackets;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Says for each packet whether its signature is right and its key trusted. Safe for use by several
 * threads.
 *
 * <pre>{@code
 * try (Verifier verifier = Verifier.builder().trust(Path.of("root.ndncert")).build()) {
 *   Summary summary = verifier.verify(Path.of("trace.pcapng"), System.out::println);
 * }
 * }</pre>
 */
public final class Verifier implements AutoCloseable {
  private final Configuration configuration;
  private final Consumer<String> warnings;
  private volatile @Nullable SinglePackets singles;

  private Verifier(Configuration configuration, Consumer<String> warnings) {
    this.warnings = warnings;
    this.configuration = configuration;
    this.singles = new SinglePackets(configuration);
  }

  /** Returns a builder with the command line's defaults. */
  public static Builder builder() {
    return new Builder();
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
    open();
    try (InputRun run = new InputRun(configuration, Input.expand(inputs))) {
      run.verify(packet -> records.accept(new Result(packet)));
      run.formats().idleOptions().forEach(warnings);
      return new Summary(run.tally(), run.coverage());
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
    return open().verify(packet, Result::new);
  }

  /** Drops the keys and replay state of single packets, and refuses further calls. */
  @Override
  public void close() {
    singles = null;
  }

  private SinglePackets open() {
    SinglePackets current = singles;
    if (current == null) {
      throw new IllegalStateException("the verifier is closed");
    }
    return current;
  }

  /** The options of a {@link Verifier}. Files are read by {@link #build}. */
  public static final class Builder {
    private final Settings settings = new Settings();

    private Builder() {}

    /** Trusts a key or certificate, or a folder of them. */
    public Builder trust(Path path) {
      settings.trust.add(new Settings.KeyPath(null, path));
      return this;
    }

    /** Trusts a bare key under an NDN key name, given as a URI. */
    public Builder trust(String keyName, Path path) {
      settings.trust.add(new Settings.KeyPath(keyName, path));
      return this;
    }

    /** Adds certificates that may complete a chain but are not trusted by themselves. */
    public Builder certificates(Path path) {
      settings.certificates.add(path);
      return this;
    }

    /** Trusts the HMAC secret that is this file's raw bytes. */
    public Builder hmac(String keyName, Path secret) {
      settings.secrets.add(new Settings.KeyPath(keyName, secret));
      return this;
    }

    /** Lets every key with a valid chain sign any name. */
    public Builder anyPolicy() {
      settings.anyPolicy = true;
      settings.policyFile = null;
      settings.policySection = null;
      return this;
    }

    /** Lets an ndn-cxx validator configuration or a compiled LVS schema decide for NDN packets. */
    public Builder policy(Path file) {
      settings.anyPolicy = false;
      settings.policyFile = file;
      settings.policySection = null;
      return this;
    }

    /**
     * The same with one validator of a whole NFD or NLSR configuration, such as {@code
     * localhop_security}.
     */
    public Builder policy(Path file, String section) {
      policy(file);
      settings.policySection = section;
      return this;
    }

    /** Sets whose reading of an LVS schema to follow; the default is python-ndn's. */
    public Builder lvsDialect(LvsDialect dialect) {
      settings.lvsDialect = dialect;
      return this;
    }

    /** Makes a CCNx signature or Merkle tree that uses SHA-1 untrusted. */
    public Builder refuseSha1() {
      settings.refuseSha1 = true;
      return this;
    }

    /** Sets the clock for input without timestamps; the default is the time of reading. */
    public Builder at(Instant time) {
      settings.at = time;
      return this;
    }

    /** Sets the scope of replay state; the default is {@link ReplayScope#RECEIVER}. */
    public Builder replay(ReplayScope scope) {
      settings.replayScope = scope;
      return this;
    }

    /** Sets how far a key's first timestamp may be from the clock; the default is 60 seconds. */
    public Builder gracePeriod(Duration grace) {
      settings.gracePeriod = grace;
      return this;
    }

    /** Sets how many nonces are remembered for each key and receiver; the default is 100,000. */
    public Builder nonceWindow(int nonces) {
      settings.nonceWindow = nonces;
      return this;
    }

    /** Sets the lowest sequence number, unsigned, that a key may start with; the default is 0. */
    public Builder firstSequenceNumber(long lowest) {
      settings.firstSequenceNumber = lowest;
      return this;
    }

    /** Makes a signed Interest without this field invalid. */
    public Builder require(ReplayField field) {
      settings.requiredFields.add(field);
      return this;
    }

    /** Makes an Interest under this prefix invalid unless it is signed with a key. */
    public Builder requireSigned(String prefix) {
      settings.signedPrefixes.add(prefix);
      return this;
    }

    /** Accepts envelopes of this payload type; until this is called, any type is accepted. */
    public Builder payloadType(String type) {
      settings.payloadTypes.add(type);
      return this;
    }

    /** Sets how many distinct trusted keys must have signed an envelope; the default is 1. */
    public Builder threshold(int keys) {
      settings.threshold = keys;
      return this;
    }

    /** Accepts envelope signatures only over this encoding; by default both are tried. */
    public Builder dsseVersion(DsseVersion version) {
      settings.dsseVersion = version;
      return this;
    }

    /** Makes an envelope invalid if its payload type is JSON and its payload does not parse. */
    public Builder checkPayload() {
      settings.checkPayload = true;
      return this;
    }

    /** Lets digest and unsigned records pass in {@link Summary#passed}. */
    public Builder allowUnsigned() {
      settings.allowUnsigned = true;
      return this;
    }

    /**
     * Sets whether Data inside another packet is checked. By default it is in files, where each
     * gets a record of its own, and is not in {@link Verifier#verify(byte[])}.
     */
    public Builder checkCarried(boolean check) {
      settings.carried = check;
      return this;
    }

    /** Sets the number of worker threads; the default is the processors available. */
    public Builder threads(int threads) {
      settings.threads = threads;
      return this;
    }

    /** Chooses the engine by the name that {@code --engine} takes; the default is Conscrypt. */
    public Builder engine(String name) {
      settings.engine = name;
      return this;
    }

    /** Switches the caches on or off; they are on by default and never change a record. */
    public Builder cache(boolean enabled) {
      settings.cache = enabled;
      return this;
    }

    /** Sets where warnings go; the default is the platform logger {@code io.sigsift}. */
    public Builder warnings(Consumer<String> warnings) {
      settings.warnings = warnings;
      return this;
    }

    /**
     * Reads the keys and builds the verifier.
     *
     * @throws IOException if a key or policy cannot be read; the message names the file and the
     *     cause
     * @throws IllegalArgumentException if an option is out of range
     */
    public Verifier build() throws IOException {
      return new Verifier(Configuration.load(settings), settings.warnings);
    }
  }
}
