package io.sigsift.fuzz;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Builds sound containers around a fuzzer's bytes, so that its changes reach the layers inside. */
final class Recipes {
  private static final int[] LINK_TYPES = {1, 0, 9, 101, 105, 113, 127, 147, 239, 252, 276};
  private static final int[] PORTS = {6363, 9696, 7000, 9695};
  private static final int[] PAUSE_MILLIS = {0, 0, 0, 1, 60, 200, 1500, 31_000};

  // The bits of a frame's first byte; the three lowest choose the pause before it.
  private static final int SECOND_INTERFACE = 0x08;
  private static final int CUT = 0x10;
  private static final int BACKWARDS = 0x20;
  private static final int TAGGED = 0x40;

  private Recipes() {}

  /** A link type, then frames: a byte of the bits above, a length and the bytes. */
  static byte[] frames(byte[] recipe) {
    ByteBuffer in = ByteBuffer.wrap(recipe);
    Capture capture =
        new Capture(in.hasRemaining() ? LINK_TYPES[(in.get() & 0xff) % LINK_TYPES.length] : 1);
    while (in.remaining() >= 2) {
      int bits = in.get();
      capture.add(bits, take(in));
    }
    return capture.out.toByteArray();
  }

  static byte[] ofFrames(int linkType, byte[]... frames) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(Arrays.stream(LINK_TYPES).boxed().toList().indexOf(linkType));
    for (byte[] frame : frames) {
      out.write(0);
      out.write(frame.length);
      out.writeBytes(frame);
    }
    return out.toByteArray();
  }

  /** A port, then segments: the bits above, TCP's flags, two bytes of place, a length and data. */
  static byte[] segments(byte[] recipe) {
    ByteBuffer in = ByteBuffer.wrap(recipe);
    int port = in.hasRemaining() ? PORTS[in.get() & 3] : 0;
    Capture capture = new Capture(1);
    while (in.remaining() >= 5) {
      int bits = in.get();
      int flags = in.get();
      // The top flag, which TCP's reassembly has no use for, moves the segment far away.
      int place = in.getShort() << (flags < 0 ? 12 : 0);
      byte[] data = take(in);
      byte[] ip =
          (bits & BACKWARDS) == 0
              ? Frames.ipv4(
                  Frames.TCP, 1, 2, 0, 0, Frames.tcp(40_000, port, place, place, flags, data))
              : Frames.ipv4(
                  Frames.TCP, 2, 1, 0, 0, Frames.tcp(port, 40_000, place, place, flags, data));
      capture.add(
          bits,
          (bits & TAGGED) == 0
              ? Frames.ethernet(0x0800, ip)
              : Frames.ethernet(0x8100, Fixtures.concat(Frames.hex("0007 0800"), ip)));
    }
    return capture.out.toByteArray();
  }

  /** From its SYN and in order, or else without one and from the last segment to the first. */
  static byte[] ofStream(int port, byte[] stream, boolean orderly) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(port);
    out.writeBytes(orderly ? new byte[] {0, Frames.SYN, -1, -1, 0} : new byte[0]);
    int size = 90;
    for (int done = 0; done < stream.length; done += size) {
      int at = orderly ? done : (stream.length - 1) / size * size - done;
      int length = Math.min(size, stream.length - at);
      out.writeBytes(
          ByteBuffer.allocate(5)
              .putShort((short) Frames.ACK)
              .putShort((short) at)
              .put((byte) length)
              .array());
      out.write(stream, at, length);
    }
    return out.toByteArray();
  }

  /** Enough prose in front that the rest is read as text, whatever it holds. */
  static byte[] text(byte[] recipe) {
    return Fixtures.concat(Fixtures.bytes("." + " ".repeat(1024) + "\n"), recipe);
  }

  private static byte[] take(ByteBuffer in) {
    int length = in.get() & 0xff;
    byte[] bytes = new byte[Math.min(length, in.remaining())];
    in.get(bytes);
    return bytes;
  }

  /** A pcapng file with two interfaces. */
  private static final class Capture {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private long millis;

    Capture(int linkType) {
      out.writeBytes(Frames.section(LITTLE_ENDIAN));
      out.writeBytes(Frames.description(LITTLE_ENDIAN, linkType, 3));
      out.writeBytes(Frames.description(LITTLE_ENDIAN, linkType, 3));
    }

    void add(int bits, byte[] frame) {
      millis += PAUSE_MILLIS[bits & 7];
      int kept = Math.max(0, frame.length - ((bits & CUT) != 0 ? 7 : 0));
      byte[] block =
          Frames.enhanced(
              LITTLE_ENDIAN,
              (bits & SECOND_INTERFACE) != 0 ? 1 : 0,
              millis,
              Arrays.copyOf(frame, kept));
      out.writeBytes(ByteBuffer.wrap(block).order(LITTLE_ENDIAN).putInt(24, frame.length).array());
    }
  }
}
