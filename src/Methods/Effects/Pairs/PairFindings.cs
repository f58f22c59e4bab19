using NatHist.Core.Numerics;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Effects.Pairs;

/// <summary>The effects and tests of a table of pairs (Kartsonaki 2014, chapter 6). No empty cell has a half added.</summary>
internal sealed class PairFindings(PairTable counts, PairsOptions options)
{
    private readonly double _pairs = counts.Total();
    private readonly double _discordant = counts.Discordant();
    private readonly double _sigma = options.Sigma ?? PairModel.SigmaOf(counts);

    private double Excess => counts.N01 - counts.N10;

    private Effect Conditional => Wald(counts.Conditional(), (1 / counts.N01) + (1 / counts.N10));

    private Effect Marginal => Wald(counts.Marginal(), counts.PairedVariance() / _pairs);

    public AnalysisResult ToResult()
    {
        var estimates = Estimates();
        var tests = Tests();
        var rows = estimates.Select(row => new EstimateRow(row.Term, row.Effect.Cells(), row.Effect.RatioCells(row.IsLogRatio)));
        ResultTable[] tables =
        [
            ResultTable.From("estimates", "Log odds ratios of the second member against the first, and the difference in shares.", rows),
            ResultTable.From("counts", "The pairs, by the responses of their first and second members.", counts),
            ResultTable.From("tests", "Tests of no effect.", tests),
        ];
        return new AnalysisResult(Answer(tests.Single(test => test.Test == "exact")), Method(), tables)
        {
            Warnings = [.. Warnings()],
            References = [Sources.McNemar, Sources.CoxPairs, Sources.Thesis],
            Figures = [Forest(estimates)],
        };
    }

    private Effect Wald(double estimate, double variance) => double.IsFinite(estimate)
        ? Effect.Wald(estimate, Math.Sqrt(variance), StandardNormal.CriticalValue(options.Level))
        : Effect.Alone(double.NaN);

    private NamedEffect[] Estimates()
    {
        double[] margins = [counts.N00 + counts.N01, counts.N10 + counts.N11, counts.N00 + counts.N10, counts.N01 + counts.N11];
        var factor = Attenuation.Factor(_sigma * _sigma);
        return
        [
            new("conditional", Conditional),
            new("conditional_exact", ExactConditional()),
            new("marginal", Marginal),
            new("marginal_unpaired", Wald(counts.Marginal(), margins.Sum(margin => 1 / margin))),
            new("difference", Wald(Excess / _pairs, (_discordant - (Excess * Excess / _pairs)) / (_pairs * _pairs)), IsLogRatio: false),
            new("sigma", Effect.Alone(_sigma), IsLogRatio: false),
            new("adjusted", Wald(Math.Sqrt(factor) * counts.Marginal(), factor * counts.PairedVariance() / _pairs)),
        ];
    }

    // The logits of the Clopper-Pearson limits for the share of discordant pairs that favour the second member.
    private Effect ExactConditional()
    {
        double Limit(double these, double those) =>
            these > 0 ? new BetaLaw(these, those + 1).LogitQuantile((1 - options.Level) / 2) : double.NaN;

        var limits = new Interval(Limit(counts.N01, counts.N10), -Limit(counts.N10, counts.N01));
        return Conditional with { StdError = double.NaN, Limits = limits };
    }

    private TestRow[] Tests()
    {
        double McNemar(double excess) => _discordant > 0 ? excess * excess / _discordant : 0;
        double AtMost(double count) => count < 0 ? 0 : count >= _discordant ? 1 : new BetaLaw(_discordant - count, count + 1).Cdf(0.5);
        static TestRow WaldTest(string test, Effect effect) => TestRow.OfChiSquare(test, Math.Pow(effect.Estimate / effect.StdError, 2), 1);

        var fewer = Math.Min(counts.N01, counts.N10);
        return
        [
            TestRow.OfChiSquare("mcnemar", McNemar(Excess), 1),
            TestRow.OfChiSquare("mcnemar_corrected", McNemar(Math.Max(Math.Abs(Excess) - 1, 0)), 1),
            TestRow.Exact("exact", Math.Min(1, 2 * AtMost(fewer))),
            TestRow.Exact("mid_p", Math.Min(1, AtMost(fewer) + AtMost(fewer - 1))),
            WaldTest("conditional_wald", Conditional),
            WaldTest("marginal_wald", Marginal),
        ];
    }

    private IEnumerable<string> Warnings()
    {
        if (_discordant == 0)
        {
            yield return "No pair is discordant, so the data say nothing of the conditional odds ratio.";
        }
        else if (counts.N01 == 0 || counts.N10 == 0)
        {
            yield return "All discordant pairs go one way, so the conditional odds ratio has no finite logarithm. "
                + "Use the exact test, and the one limit of conditional_exact.";
        }
    }

    private string Answer(TestRow exact)
    {
        var (first, second) = options.Exposure is null ? ("first", "second") : ("unexposed", "exposed");
        var discordant = $"Of {_pairs:N0} pairs, {counts.N01:N0} are positive in the {second} member alone and {counts.N10:N0} in the "
            + $"{first} alone (exact {exact.PInWords()}).";
        var within = double.IsFinite(Conditional.Estimate)
            ? $" Within a pair, the odds ratio of {second} against {first} is {Conditional.AsRatio().InWords(options.Level)}."
            : "";
        var overall = double.IsFinite(Marginal.Estimate) && _discordant > 0
            ? $" Over the population it is {Marginal.AsRatio().InWords(options.Level)}."
            : "";
        return discordant + within + (within.Length > 0 ? overall : "");
    }

    private string Method() =>
        "The conditional odds ratio is the ratio of the two kinds of discordant pair, with Wald and exact (Clopper-Pearson) limits. "
        + "The marginal one compares all second with all first members, with a variance that allows for the pairing. The adjusted "
        + $"estimate multiplies its logarithm by √(1 + {Attenuation.K}²σ²), where σ is the standard deviation of normal pair effects "
        + (options.Sigma is null ? "and was estimated from the table. Its limits take σ as known." : "and was given.");

    private Figure Forest(NamedEffect[] estimates)
    {
        IntervalMark[] marks = [.. estimates.Where(row => row.IsLogRatio).Select(row => row.Effect.AsRatio().Mark(row.Term))];
        return new Figure(
            "Odds ratios",
            $"With {NumberText.Percent(options.Level)} intervals. The more the pairs differ, the nearer to 1 the marginal ratio is than "
            + "the conditional one. The adjusted ratio undoes that.",
            [new IntervalPanel("Second member against first", "odds ratio", marks) { XScale = AxisScale.Log, Reference = 1 }]);
    }

    private sealed record NamedEffect(string Term, Effect Effect, bool IsLogRatio = true);

    private sealed record EstimateRow(string Term, NamedCell[] Effect, NamedCell[] Ratio);
}
