package io.sigsift.datasets;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.DsseVersion;
import io.sigsift.Kind;
import io.sigsift.Verdict;
import io.sigsift.sign.Ccnx1Signer;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import io.sigsift.wire.Name;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The keys of one entry of the mix, and the packets that they sign. Any thread may use it. */
final class Publisher {
  private static final String PAYLOAD_TYPE = "application/octet-stream";

  /** A larger tree has manifests between its root and its data. */
  private static final int MOST_POINTERS = 1024;

  private final Workload workload;
  private final Share share;
  private final String prefix;
  private final List<SigningKey> keys;

  /** For each key, the summed popularity of it and all before it. */
  private final double[] popularity;

  Publisher(Workload workload, int index) {
    this.workload = workload;
    this.share = workload.mix.get(index);
    this.prefix = "/bench/" + index;
    this.keys =
        IntStream.range(0, share.algorithm().equals("digest") ? 0 : workload.keys)
            .parallel()
            .mapToObj(this::newKey)
            .toList();
    this.popularity =
        IntStream.rangeClosed(1, workload.keys)
            .mapToDouble(rank -> StrictMath.pow(rank, -workload.zipf))
            .toArray();
    for (int i = 1; i < popularity.length; i++) {
      popularity[i] += popularity[i - 1];
    }
  }

  Share share() {
    return share;
  }

  List<SigningKey> keys() {
    return keys;
  }

  boolean hasSecrets() {
    return share.algorithm().equals("hmac");
  }

  String keyName(int key) {
    return prefix + "/" + key + "/KEY/1";
  }

  byte[] secret(int key) {
    try {
      return MessageDigest.getInstance("SHA-256")
          .digest((workload.seed + keyName(key)).getBytes(US_ASCII));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }

  /** The packets that one signature covers. */
  int unitSize() {
    return share.format().startsWith("ccnx") ? workload.treeSize : 1;
  }

  /** Makes {@code count} packets under one signature, numbered from {@code first}. */
  List<Planned> publish(long first, int count, SplittableRandom random) {
    int key = workload.zipf == 0 ? (int) (first / unitSize() % workload.keys) : popularKey(random);
    return share.isNdn()
        ? List.of(ndn(key, first, random))
        : share.isEnvelope()
            ? List.of(envelope(key, first, random))
            : share.isCcnx1() ? ccnx1(key, first, count, random) : ccnx(key, first, count, random);
  }

  private List<Planned> ccnx1(int key, long first, int count, SplittableRandom random) {
    Ccnx1Signer signer =
        (keys.isEmpty() ? Ccnx1Signer.crc32c() : Ccnx1Signer.of(keys.get(key)))
            .withDialect(workload.dialect)
            .withTime(Workload.START);
    String name = "ccnx:" + prefix + "/" + key + "/" + first;
    Verdict own = keys.isEmpty() ? Verdict.DIGEST : Verdict.VALID;
    if (workload.treeSize == 1) {
      byte[] object = signer.object(name, content(random));
      Planned packet = new Planned(object, Kind.CCNX1_CONTENT, name, own);
      return List.of(
          isFaulty(random) || isForged(first) ? packet.altered(object.length - 1) : packet);
    }
    List<byte[]> tree = new ArrayList<>();
    signer.tree(
        name,
        Stream.generate(() -> content(random)).limit(count).toList(),
        MOST_POINTERS,
        tree::add);
    List<Planned> packets =
        new ArrayList<>(List.of(new Planned(tree.get(0), Kind.CCNX1_CONTENT, name, own, true)));
    long number = first;
    for (int i = 1; i < tree.size(); i++) {
      byte[] object = tree.get(i);
      boolean manifest = count > MOST_POINTERS && (i - 1) % (MOST_POINTERS + 1) == 0;
      boolean altered = !manifest && (isFaulty(random) || isForged(number));
      number += manifest ? 0 : 1;
      // An altered object has another hash, so that nothing vouches for it.
      object[object.length - 1] ^= (byte) (altered ? 1 : 0);
      packets.add(
          new Planned(
              object,
              Kind.CCNX1_CONTENT,
              "",
              altered || keys.isEmpty() ? Verdict.UNSIGNED : Verdict.VALID,
              manifest));
    }
    return packets;
  }

  private Planned envelope(int key, long number, SplittableRandom random) {
    DsseSigner signer =
        DsseSigner.of(keys.get(key))
            .withVersion(share.format().equals("dsse") ? DsseVersion.V1 : DsseVersion.V0_1_0);
    String json = new String(signer.envelope(PAYLOAD_TYPE, content(random)), UTF_8) + "\n";
    String type = isFaulty(random) || isForged(number) ? "application/altered" : PAYLOAD_TYPE;
    return new Planned(
        json.replace(PAYLOAD_TYPE, type).getBytes(UTF_8),
        Kind.DSSE,
        type,
        type.equals(PAYLOAD_TYPE) ? Verdict.VALID : Verdict.INVALID);
  }

  private List<Planned> ccnx(int key, long first, int count, SplittableRandom random) {
    List<String> names =
        LongStream.range(first, first + count)
            .mapToObj(number -> "ccnx:" + prefix + "/" + key + "/" + number)
            .toList();
    List<byte[]> objects =
        CcnxSigner.of(keys.get(key))
            .withTime(Workload.START)
            .batch(names, names.stream().map(name -> content(random)).toList());
    List<Planned> packets = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Planned packet = new Planned(objects.get(i), Kind.CCNX_CONTENT, names.get(i), Verdict.VALID);
      // Two closers follow the content.
      packets.add(
          isFaulty(random) || isForged(first + i)
              ? packet.altered(packet.bytes().length - 3)
              : packet);
    }
    return packets;
  }

  private Planned ndn(int key, long number, SplittableRandom random) {
    boolean certified = !keys.isEmpty() && !hasSecrets();
    Verdict fault =
        isForged(number)
            ? Verdict.INVALID
            : !isFaulty(random)
                ? null
                : List.of(Verdict.INVALID, Verdict.NO_KEY, Verdict.UNTRUSTED)
                    .get(certified ? random.nextInt(3) : 0);
    NdnSigner signer =
        keys.isEmpty()
            ? NdnSigner.digest()
            : NdnSigner.of(
                keys.get(key), fault == Verdict.NO_KEY ? "/stranger/KEY/1" : keyName(key));
    String name =
        (fault == Verdict.UNTRUSTED ? "/elsewhere" : prefix + "/" + key) + "/seq=" + number;
    byte[] bytes =
        share.format().equals("ndn")
            ? signer.data(name, content(random))
            : signer.interest(
                name, content(random), InterestFields.none().withSequenceNumber(number));
    Tlv outer = new Tlv().over(bytes, 0, bytes.length);
    outer.next();
    Tlv nameField = fieldOf(outer, Types.NAME);
    boolean data = outer.type == Types.DATA;
    Planned packet =
        new Planned(
            bytes,
            data ? Kind.NDN_DATA : Kind.NDN_INTEREST,
            Name.of(bytes, nameField.value, nameField.end).toString(),
            fault != null ? fault : keys.isEmpty() ? Verdict.DIGEST : Verdict.VALID);
    return fault == Verdict.INVALID
        ? packet.altered(fieldOf(outer, data ? Types.CONTENT : Types.APPLICATION_PARAMETERS).value)
        : packet;
  }

  private static Tlv fieldOf(Tlv packet, int type) {
    for (Tlv field = new Tlv().inside(packet); field.next(); ) {
      if (field.type == type) {
        return field;
      }
    }
    throw new IllegalStateException("the signer left out element " + type);
  }

  private boolean isForged(long number) {
    return workload.forgeEvery > 0 && (number + 1) % workload.forgeEvery == 0;
  }

  private boolean isFaulty(SplittableRandom random) {
    return random.nextDouble() < workload.faults;
  }

  private byte[] content(SplittableRandom random) {
    byte[] content = new byte[workload.size];
    random.nextBytes(content);
    return content;
  }

  private int popularKey(SplittableRandom random) {
    int found =
        Arrays.binarySearch(popularity, random.nextDouble(popularity[popularity.length - 1]));
    return found < 0 ? -found - 1 : found;
  }

  private SigningKey newKey(int key) {
    return hasSecrets()
        ? SigningKey.hmac(secret(key))
        : SigningKey.fromSeed(
            KeyAlgorithm.valueOf(share.algorithm().toUpperCase(Locale.ROOT)),
            ByteBuffer.wrap(secret(key)).getLong());
  }
}
