package dev.hoist.load.paper;

import java.util.List;

/** One row of the table. The stream is "recorded", "simulated" or "closed loop". */
public record Evaluation(String model, String stream, int runs, double targetLoss, List<Curve> curves) {}
