package io.sigsift.trust;

import io.sigsift.trust.Candidates.Candidate;
import io.sigsift.trust.ChainRules.Question;
import io.sigsift.trust.ChainRules.Signed;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Certificates that wait a moment before they join a {@link KeyRing}, so that their signatures can
 * be checked together. The ring's lock guards it.
 */
final class CertificateQueue {
  private static final int MOST_BYTES = 256 << 10;

  private record Arrival(Certificate certificate, List<Signed> signatures) {}

  private final KeyIndex index;
  private final Foresight foresight;
  private final List<Arrival> arrivals = new ArrayList<>();
  private long bytes;

  CertificateQueue(KeyIndex index, Foresight foresight) {
    this.index = index;
    this.foresight = foresight;
  }

  void add(Certificate certificate, List<Signed> signatures) {
    arrivals.add(new Arrival(certificate, signatures));
    bytes += certificate.weight();
  }

  boolean isFull() {
    return arrivals.size() >= Foresight.TOGETHER || bytes > MOST_BYTES;
  }

  /** Hands on those that are still new, in the order in which they came. */
  void drainTo(BiConsumer<Certificate, List<Signed>> ring) {
    try {
      for (int i = 0; i < arrivals.size(); i++) {
        if (i + 1 < arrivals.size() && questionOf(arrivals.get(i)) != null) {
          foresee(arrivals.subList(i, arrivals.size()));
        }
        Arrival next = arrivals.get(i);
        if (isNew(next)) {
          ring.accept(next.certificate(), next.signatures());
        }
      }
    } finally {
      arrivals.clear();
      bytes = 0;
      foresight.forget();
    }
  }

  private void foresee(List<Arrival> coming) {
    List<Question> questions = new ArrayList<>();
    for (Arrival next : coming) {
      Question question = questionOf(next);
      if (question != null) {
        questions.add(question);
      }
    }
    foresight.ask(questions);
  }

  /** The first check that a certificate would cost now, unless that has been made. */
  private @Nullable Question questionOf(Arrival arrival) {
    Certificate certificate = arrival.certificate();
    if (arrival.signatures().isEmpty() || foresight.hasAnswerFor(certificate) || !isNew(arrival)) {
      return null;
    }
    for (Candidate signer : index.find(arrival.signatures().get(0).signer(), false, true).keys()) {
      if (!signer.roles().isEmpty()) {
        return new Question(certificate, 0, signer.key().key());
      }
    }
    return null;
  }

  private boolean isNew(Arrival arrival) {
    return index.link(arrival.certificate().identity()) == null;
  }
}
