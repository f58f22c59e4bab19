using NatHist.Methods.Survival.Curves;

namespace NatHist.Methods.Survival.Bayes;

/// <summary>The Weibull guess H₀ = (rt)^k, held with weight c(t) = c·S₀(t)^κ. The Dirichlet process has κ = 1.</summary>
internal sealed record PriorGuess(double Rate, double Shape, double Weight, double WeightPower)
{
    public static PriorGuess Of(BayesOptions options) => new(
        options.PriorRate!.Value,
        options.PriorShape,
        options.Weight!.Value,
        options.Prior == PriorProcess.Beta ? options.WeightPower ?? 0 : 1);

    public double CumulativeHazard(double time) => Math.Pow(Rate * time, Shape);

    public double Hazard(double time) => Shape * Rate * Math.Pow(Rate * time, Shape - 1);

    /// <summary>ln c(t), which stays finite where the weight underflows.</summary>
    public double LogWeight(double time) => Math.Log(Weight) - (WeightPower * CumulativeHazard(time));

    public CurveRows Rows(double[] times) => CurveRows.Known("prior", times, time => Math.Exp(-CumulativeHazard(time)));
}
