using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Tables;
using NatHist.Methods.Effects.Models;
using NatHist.Methods.Effects.Regress;

namespace NatHist.Benchmarks.Effects;

internal sealed class CoxSpeed : EffectsBenchmark
{
    private const int Rows = 100_000;

    private static readonly double[] Slopes = [0.5, -0.3, 0.2, 0, 0.1];

    public override string Name => "effects-cox";

    public override string Purpose => $"effects regress, with its tests and plots, on {Rows:N0} times and 5 terms, against coxph in R";

    public override async Task Run(string scratch)
    {
        var random = StreamKey.For(1, "benchmark").StreamAt(0);
        NumberColumn Column(string name, Func<int, double> value) => new(name, [.. Enumerable.Range(0, Rows).Select(value)]);

        NumberColumn[] terms = [.. Slopes.Select((_, index) => Column($"x{index + 1}", _ => random.Normal()))];
        double Linear(int row) => terms.Zip(Slopes, (term, slope) => term.Values[row] * slope).Sum();
        var deaths = Column("death", row => random.Exponential() / Math.Exp(Linear(row)));

        // Six decimals make some ties, and leave no times so close that R would merge them.
        var times = Column("time", row => Math.Min(deaths.Values[row], 2 * random.Exponential()));
        NumberColumn[] columns =
        [
            Column("time", row => Math.Round(times.Values[row], 6)),
            Column("died", row => times.Values[row] == deaths.Values[row] ? 1 : 0),
            .. terms,
        ];

        var options = new RegressOptions { Time = "time", Event = "died", Terms = [.. terms.Select(term => term.Name)] };
        var ours = await Time(new RegressAnalysis(), options, columns);
        var fitAlone = await Seconds(() => FittedModel.Of(
            Response.OfSurvival(Model.Cox, columns[0].Values, columns[1].Values, entries: null, Ties.Efron),
            Array.ConvertAll(terms, term => term.Values),
            [.. Enumerable.Repeat(1.0, Rows)],
            new InProcessCompute(CancellationToken.None)));
        var inR = await InR("cox.R", columns, scratch);

        ShowSpeeds(inR[0], ours);
        Show("nathist, the fit alone", $"{fitAlone:0.000} s of CPU, {inR[0] / fitAlone:0.0} times as fast");
        var gap = ours.Estimates("estimate").Concat(ours.Estimates("std_error"))
            .Zip(inR[1..], (first, second) => Math.Abs(first - second)).Max();
        Show("largest difference in a coefficient or its error", $"{gap:0.0e+0}");
    }
}
