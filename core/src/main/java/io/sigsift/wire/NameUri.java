package io.sigsift.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.bytes.Hierarchy;
import io.sigsift.bytes.NameNotation;
import io.sigsift.bytes.Text;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Names as ndn-cxx prints and reads them. */
public final class NameUri implements Hierarchy {
  public static final NameUri NOTATION = new NameUri();

  private static final int DIGEST_BYTES = 32;
  private static final int MAX_COMPONENT_TYPE = 0xffff;
  private static final byte[][] LABELS = new byte[Types.SEQUENCE_NUMBER + 1][];
  private static final Map<String, Integer> TYPES =
      Map.of(
          "sha256digest",
          Types.IMPLICIT_DIGEST,
          "params-sha256",
          Types.PARAMETERS_DIGEST,
          "seg",
          Types.SEGMENT,
          "off",
          Types.BYTE_OFFSET,
          "v",
          Types.VERSION,
          "t",
          Types.TIMESTAMP,
          "seq",
          Types.SEQUENCE_NUMBER);

  static {
    TYPES.forEach((label, type) -> LABELS[type] = (label + "=").getBytes(US_ASCII));
  }

  private NameUri() {}

  @Override
  public void append(byte[] bytes, int from, int to, Text out) {
    if (from == to) {
      out.append('/');
    }
    for (Tlv component = new Tlv().over(bytes, from, to); component.next(); ) {
      appendComponent(component, bytes, out.append('/'));
    }
  }

  @Override
  public Components newCursor() {
    return new Components() {
      private final Tlv component = new Tlv();

      @Override
      public void over(byte[] name, int start, int end) {
        component.over(name, start, end);
      }

      @Override
      public boolean next() {
        boolean found = component.next();
        type = (int) component.type;
        from = component.value;
        to = component.end;
        return found;
      }
    };
  }

  @Override
  public @Nullable String pathOf(String uri) {
    String path = uri.startsWith("ndn:") ? uri.replaceFirst("^ndn:(//[^/]*)?", "") : uri;
    return path.startsWith("/") ? path : null;
  }

  @Override
  public byte[] encodeComponent(String text) {
    return parseComponent(text);
  }

  @Override
  public Predicate<String> under(String prefix) {
    return NameNotation.byComponents(canonical(prefix));
  }

  /** A signed Interest's name may be given without its parameters digest. */
  @Override
  public Predicate<String> exactly(String wanted) {
    String uri = canonical(wanted);
    return name ->
        name.equals(wanted) || name.equals(uri) || name.startsWith(uri + "/params-sha256=");
  }

  private String canonical(String uri) {
    try {
      byte[] name = parse(uri);
      return print(name, 0, name.length);
    } catch (IllegalArgumentException e) {
      return uri;
    }
  }

  /** Whether the cursor is on something that may be a name component. */
  public static boolean isComponent(Tlv element) {
    return element.type <= MAX_COMPONENT_TYPE
        && (element.type > Types.PARAMETERS_DIGEST || element.length == DIGEST_BYTES);
  }

  static void appendComponent(Tlv component, byte[] bytes, Text out) {
    int type = (int) component.type;
    byte[] label = type < LABELS.length ? LABELS[type] : null;
    if (type == Types.GENERIC) {
      out.appendComponent(bytes, component.value, component.end);
    } else if (label != null && type <= Types.PARAMETERS_DIGEST) {
      out.append(label).appendHex(bytes, component.value, component.end);
    } else if (label != null && component.isNumber()) {
      out.append(label).appendUnsigned(component.number());
    } else {
      out.appendUnsigned(type).append('=').appendComponent(bytes, component.value, component.end);
    }
  }

  /** The encoded components of a URI. */
  static byte[] parse(String uri) {
    String path = uri.strip().replaceFirst("^ndn:(//[^/]*)?", "");
    TlvWriter out = new TlvWriter();
    try {
      String components = path.replaceFirst("^/", "").replaceFirst("/$", "");
      for (String component : components.isEmpty() ? new String[0] : components.split("/", -1)) {
        out.addEncoded(parseComponent(component));
      }
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("'" + uri + "' is not an NDN name: " + e.getMessage(), e);
    }
    return out.toByteArray();
  }

  private static byte[] parseComponent(String text) {
    int equals = text.indexOf('=');
    if (equals < 0) {
      return TlvWriter.element(Types.GENERIC, Text.parseComponent(text));
    }
    String label = text.substring(0, equals);
    String value = text.substring(equals + 1);
    Integer type = TYPES.get(label);
    byte[] encoded;
    try {
      if (type == null) {
        encoded = TlvWriter.element(Integer.parseUnsignedInt(label), Text.parseComponent(value));
      } else if (type <= Types.PARAMETERS_DIGEST) {
        encoded = TlvWriter.element(type, HexFormat.of().parseHex(value));
      } else {
        encoded = TlvWriter.element(type, TlvWriter.number(Long.parseUnsignedLong(value)));
      }
    } catch (IllegalArgumentException e) {
      encoded = new byte[0];
    }
    Tlv component = new Tlv().over(encoded, 0, encoded.length);
    if (!component.next() || !isComponent(component)) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a typed component; write a plain '=' as %3D");
    }
    return encoded;
  }
}
