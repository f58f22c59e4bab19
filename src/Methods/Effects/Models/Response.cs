using NatHist.Methods.Effects.Cox;

namespace NatHist.Methods.Effects.Models;

/// <summary>What a regression explains, and by which model.</summary>
/// <param name="Values">The outcome; 1 or 0 for an event; or an ordinal level, counted from 0.</param>
[GenerateSerializer, Immutable]
internal sealed record Response(Model Model, double[] Values)
{
    /// <summary>The offset of an exponential model.</summary>
    [Id(0)]
    public double[]? LogTimeAtRisk { get; init; }

    /// <summary>Of a Cox model.</summary>
    [Id(1)]
    public RiskSpans? Spans { get; init; }

    [Id(2)]
    public Ties Ties { get; init; }

    /// <param name="entries">Null if all are at risk from time 0.</param>
    public static Response OfSurvival(Model model, double[] times, double[] events, double[]? entries, Ties ties)
    {
        // A follow-up of 0 gets a time so short that it adds nothing, since its logarithm must be finite.
        double LogTimeAtRisk(double time, int row) => Math.Log(Math.Max(time - (entries?[row] ?? 0), 1e-200));

        return model == Model.Cox
            ? new Response(model, events) { Spans = RiskSpans.Of(times, events, entries), Ties = ties }
            : new Response(model, events) { LogTimeAtRisk = [.. times.Select(LogTimeAtRisk)] };
    }

    public Response Take(int[] rows) =>
        this with { Values = Values.Take(rows), LogTimeAtRisk = LogTimeAtRisk?.Take(rows), Spans = Spans?.Take(rows) };
}
