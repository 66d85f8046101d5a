package io.sigsift.capture;

import java.io.Serializable;

/**
 * A file in one share of a {@link Division}, with what a reader of all the run's files would know.
 *
 * @param label its name
 * @param continuesCapture whether it is a later file of a rotated capture
 * @param judged whether its packets get their records in this share
 * @param firstInterface the number of its first interface
 * @param firstTransmission where all the shares that read it start to number transmissions
 */
public record Place(
    String label,
    boolean continuesCapture,
    boolean judged,
    int firstInterface,
    long firstTransmission)
    implements Serializable {}
