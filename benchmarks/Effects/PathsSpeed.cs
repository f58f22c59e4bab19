using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Tables;
using NatHist.Methods.Effects.Paths;

namespace NatHist.Benchmarks.Effects;

internal sealed class PathsSpeed : EffectsBenchmark
{
    private const int Rows = 265;

    public override string Name => "effects-paths";

    public override string Purpose => $"effects paths with two mediators and 1,000 resamples of {Rows} rows, against boot, glm and lm in R";

    public override async Task Run(string scratch)
    {
        var random = StreamKey.For(1, "benchmark").StreamAt(0);
        NumberColumn Column(string name, Func<int, double> value) => new(name, [.. Enumerable.Range(0, Rows).Select(value)]);

        var x = Column("x", _ => random.Chance(0.3) ? 1 : 0);
        var age = Column("age", _ => 20 + random.Below(60));
        var m1 = Column("m1", row => x.Values[row] + (0.01 * age.Values[row]) + (2 * random.Normal()));
        var m2 = Column("m2", row => (0.4 * (x.Values[row] + m1.Values[row])) + random.Normal());
        double Logit(int row) => (0.3 * (x.Values[row] + m1.Values[row])) + (0.5 * m2.Values[row]) - 1;
        var y = Column("y", row => random.Chance(Logistic.Of(Logit(row))) ? 1 : 0);
        NumberColumn[] columns = [y, x, m1, m2, age, Column("male", _ => random.Below(2)), Column("income", _ => random.Below(20))];

        var options = new PathsOptions { Outcome = "y", Exposure = ["x"], Mediators = ["m1", "m2"], Adjust = ["age", "male", "income"] };
        var ours = await Time(new PathsAnalysis(), options, columns);
        var inR = await InR("paths.R", columns, scratch);

        ShowSpeeds(inR[0], ours);
        var gap = ours.Estimates("estimate").Zip(inR[1..4], (first, second) => Math.Abs(first - second)).Max();
        var ratios = ours.Estimates("std_error").Zip(inR[4..], (first, second) => $"{first / second:0.00}");
        Show("largest difference in an effect", $"{gap:0.0e+0}");
        Show("bootstrap errors over R's, from other resamples", string.Join(", ", ratios));
    }
}
