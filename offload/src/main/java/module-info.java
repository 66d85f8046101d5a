/** The services, and their client, which alone is API. The module is named as its jar is. */
module sigsift.offload {
  requires transitive io.sigsift;
  requires io.netty.buffer;
  requires io.netty.codec;
  requires io.netty.codec.http;
  requires io.netty.common;
  requires io.netty.transport;
  requires io.prometheus.metrics.core;
  requires io.prometheus.metrics.exporter.common;
  requires io.prometheus.metrics.model;
  requires jdk.net;

  exports io.sigsift.offload.client;
  exports io.sigsift.offload.guard to
      sigsift.cli;
  exports io.sigsift.offload.relay to
      sigsift.cli;
  exports io.sigsift.offload.serve to
      sigsift.cli;
  exports io.sigsift.offload.service to
      sigsift.cli;
}
