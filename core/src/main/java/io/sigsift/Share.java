package io.sigsift;

import io.sigsift.capture.Division;
import io.sigsift.capture.InputSource;
import io.sigsift.capture.Outline;
import io.sigsift.capture.Place;
import io.sigsift.knowledge.KeyScan;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The part of a run that one machine verifies. Together, the records of all shares are those of a
 * single run over all the files.
 *
 * <ol>
 *   <li>{@linkplain Survey#of Survey} each file, on any machine, and {@link #divide} them.
 *   <li>Gather the certificates for {@link Verifier#withCertificates}. For a share that reads one
 *       file, its survey has found them. For the others ask {@link Verifier#certificatesIn}, since
 *       a certificate may straddle two files.
 *   <li>Verify each share's {@link #inputs} in one call, under {@link
 *       Session.Mode#DEFERRED_REPLAY}, and apply the replay rules in the order of the shares.
 * </ol>
 *
 * <p>Shares and surveys can be sent to another JVM that runs the same release. Their serialized
 * form is not for keeping.
 */
public final class Share implements Serializable {
  /** What {@link #divide} must know of one file. */
  public static final class Survey implements Serializable {
    private final Outline found;

    private Survey(Outline found) {
      this.found = found;
    }

    /**
     * Reads a file to its end, and verifies nothing but certificates and manifests.
     *
     * @param certificates gets what {@link Verifier#certificatesIn} would return for it
     * @throws IOException naming the input, if it cannot be read or is not recognised
     */
    public static Survey of(Verifier verifier, Input file, Consumer<byte[]> certificates)
        throws IOException {
      return new Survey(
          KeyScan.search(Input.spooled(file), verifier.configuration(), certificates));
    }
  }

  private final List<Place> places;

  private Share(List<Place> places) {
    this.places = places;
  }

  /**
   * Returns the shares of a run, in its order. Most have one file. Captures that continue each
   * other are read together, by several shares if that keeps the machines busy.
   *
   * @param arguments for each path that {@link Input#files} would be given, its file or all the
   *     files in its folder; no two may have the same label
   * @param machines how many shares can be verified at a time
   */
  public static List<Share> divide(List<List<Survey>> arguments, int machines) {
    if (machines < 1) {
      throw new IllegalArgumentException("the number of machines must be at least 1");
    }
    return Division.of(
            arguments.stream().map(files -> files.stream().map(one -> one.found).toList()).toList(),
            machines)
        .stream()
        .map(Share::new)
        .toList();
  }

  /**
   * Returns the labels of the files that it reads. Shares with the same labels each give the
   * records of some of these files, and may all report the same as {@linkplain Summary#unchecked
   * unchecked}.
   */
  public List<String> labels() {
    return places.stream().map(Place::label).toList();
  }

  /** Returns an input for each of its {@link #labels}, given the way to open each. */
  public List<Input> inputs(Function<String, Input.Opener> openers) {
    return Input.wrap(
        places.stream()
            .map(place -> InputSource.of(place, openers.apply(place.label())::open))
            .toList());
  }
}
