package io.sigsift.spark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.sigsift.Input;
import io.sigsift.Share;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * What must be known before any packet is verified: how the files divide into shares, and the
 * certificates of them all. It holds for every scan.
 *
 * @param shares in the order of the run
 * @param bare the plan without the certificates, which the replay rules do not need
 * @param plan the plan with them
 */
record Groundwork(List<Share> shares, Broadcast<Packed<Plan>> bare, Broadcast<Packed<Plan>> plan) {

  /** One file, read by itself. */
  private static final class Surveyed implements Serializable {
    final String file;
    final Packed<Share.Survey> survey;
    final List<byte[]> certificates = new ArrayList<>();

    Surveyed(Plan plan, String file) throws IOException {
      this.file = file;
      this.survey =
          new Packed<>(
              Share.Survey.of(
                  plan.verifier, Input.of(file, plan.storage.opener(file)), certificates::add));
    }
  }

  static Groundwork of(JavaSparkContext spark, List<List<String>> arguments, Plan start) {
    Broadcast<Packed<Plan>> bare = spark.broadcast(new Packed<>(start));
    List<String> files = arguments.stream().flatMap(List::stream).toList();
    JavaRDD<Surveyed> surveyed =
        spark
            .parallelize(files, files.size())
            .map(file -> new Surveyed(bare.value().get(), file))
            .persist(StorageLevel.DISK_ONLY());
    try {
      Map<String, Packed<Share.Survey>> surveys =
          surveyed.mapToPair(one -> new Tuple2<>(one.file, one.survey)).collectAsMap();
      List<Share> shares =
          Share.divide(
              arguments.stream()
                  .map(own -> own.stream().map(f -> requireNonNull(surveys.get(f)).get()).toList())
                  .toList(),
              spark.defaultParallelism());
      Plan plan = start.with(certificates(spark, bare, surveyed, shares));
      return new Groundwork(shares, bare, spark.broadcast(new Packed<>(plan)));
    } finally {
      surveyed.unpersist(false);
    }
  }

  /** Each once, in the order in which the command would meet them. */
  private static List<byte[]> certificates(
      JavaSparkContext spark,
      Broadcast<Packed<Plan>> bare,
      JavaRDD<Surveyed> surveyed,
      List<Share> shares) {
    Map<String, Integer> alone = new HashMap<>();
    Map<String, Tuple2<Integer, Packed<Share>>> together = new LinkedHashMap<>();
    for (int i = 0; i < shares.size(); i++) {
      List<String> files = shares.get(i).labels();
      if (files.size() == 1) {
        alone.put(files.get(0), i);
      } else if (!together.containsKey(files.get(0))) {
        together.put(files.get(0), new Tuple2<>(i, new Packed<>(shares.get(i))));
      }
    }
    JavaPairRDD<String, Long> found =
        surveyed
            .filter(one -> alone.containsKey(one.file))
            .flatMapToPair(one -> placed(requireNonNull(alone.get(one.file)), one.certificates));
    if (!together.isEmpty()) {
      found =
          found.union(
              spark
                  .parallelize(List.copyOf(together.values()), together.size())
                  .flatMapToPair(
                      share -> {
                        Plan plan = bare.value().get();
                        List<Input> inputs = share._2().get().inputs(plan.storage::opener);
                        return placed(
                            share._1(), plan.verifier.certificatesIn(inputs.toArray(Input[]::new)));
                      }));
    }
    return found.reduceByKey(Math::min, spark.defaultParallelism()).collect().stream()
        .sorted(Comparator.comparing(Tuple2::_2))
        .map(packet -> packet._1().getBytes(ISO_8859_1))
        .toList();
  }

  /** Each packet as text, so that copies meet, with its place in the run. */
  private static Iterator<Tuple2<String, Long>> placed(int share, List<byte[]> packets) {
    return IntStream.range(0, packets.size())
        .mapToObj(
            i ->
                new Tuple2<>(
                    new String(packets.get(i), ISO_8859_1), (long) share << Integer.SIZE | i))
        .iterator();
  }
}
