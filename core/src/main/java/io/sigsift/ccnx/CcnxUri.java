package io.sigsift.ccnx;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.bytes.Hierarchy;
import io.sigsift.bytes.NameNotation;
import io.sigsift.bytes.Text;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Names as the reference's C library prints them in its percent mode. */
public final class CcnxUri implements Hierarchy {
  public static final CcnxUri NOTATION = new CcnxUri();

  private static final byte[] SCHEME = "ccnx:/".getBytes(US_ASCII);

  private CcnxUri() {}

  @Override
  public void append(byte[] bytes, int from, int to, Text out) {
    out.append(SCHEME);
    Ccnb components = new Ccnb().over(bytes, from, to);
    for (boolean first = true; components.leaf(Tags.COMPONENT, Ccnb.BLOB); first = false) {
      (first ? out : out.append('/'))
          .appendComponent(bytes, components.valueFrom, components.valueTo);
    }
  }

  @Override
  public Components newCursor() {
    return new Components() {
      private final Ccnb components = new Ccnb();

      @Override
      public void over(byte[] name, int start, int end) {
        components.over(name, start, end);
      }

      @Override
      public boolean next() {
        boolean found = components.leaf(Tags.COMPONENT, Ccnb.BLOB);
        from = components.valueFrom;
        to = components.valueTo;
        return found;
      }
    };
  }

  @Override
  public @Nullable String pathOf(String uri) {
    return uri.startsWith("ccnx:/") ? uri.substring("ccnx:".length()) : null;
  }

  @Override
  public byte[] encodeComponent(String text) {
    return new CcnbWriter().blob(Tags.COMPONENT, Text.parseComponent(text)).toByteArray();
  }

  @Override
  public Predicate<String> under(String prefix) {
    return NameNotation.byComponents(withScheme(prefix));
  }

  @Override
  public Predicate<String> exactly(String wanted) {
    return withScheme(wanted)::equals;
  }

  private static String withScheme(String uri) {
    return uri.startsWith("ccnx:") ? uri : "ccnx:" + uri;
  }
}
