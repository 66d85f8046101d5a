/** The generator of workloads. It has no public API. */
module sigsift.datasets {
  requires io.sigsift;

  exports io.sigsift.datasets to
      sigsift.cli;
}
