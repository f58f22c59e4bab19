using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic.Tabular;

internal sealed class ResolveAnalysis : Analysis<ResolveOptions>
{
    public override string Name => "diagnostic resolve";

    public override string Purpose => "Judge a test when the true state was checked in only some subjects.";

    public override string DataHelp => "The results of the test and the reference, and the true state where it was checked.";

    public override string Example => "patients.csv --test rapid --reference culture --resolver biopsy";

    public override IReadOnlyList<string> Columns => [];

    public override IReadOnlyList<string> Outputs => ["cells", "estimates", "fit", "bootstrap"];

    public override bool ReadsCounts => true;

    protected override PreparedAnalysis Prepare(ResolveOptions options, AnalysisInput input)
    {
        var table = new CrossTable(input.Data, options, [options.Test!, options.Reference!], optional: options.Resolver);
        return new PreparedAnalysis(compute => Run(compute, table, options));
    }

    private static async Task<AnalysisResult> Run(ICompute compute, CrossTable table, ResolveOptions options)
    {
        var counts = await table.Count(compute);
        var cells = CheckedCell.Of(counts);
        var statistic = new Resolution(options.Adjust, options.Level);
        var terms = Shares.Named(statistic.Terms(counts), table.Columns[0].Name);
        var found = await BootstrapFindings.Of(table.Plan, compute, terms, statistic, new CountedSample(counts));
        ResultTable[] tables =
        [
            TermEstimate.TableOf("The corrected estimates, and beside them the biased discrepant and naive ones.", found.Estimates),
            ResultTable.From("cells", "The subjects with each pair of results, how many were checked, and how many were diseased.", cells),
            table.FitTable,
        ];
        var adjusted = options.Adjust ? " Two diseased and two healthy checks were first added to each cell." : "";
        var method = "Each cell of the table of test by reference was divided between diseased and healthy as its checked subjects " +
            $"were, which assumes that they were chosen at random within the cell.{adjusted} Errors are by the delta method.";
        var figure = CrossTable.FigureOf(
            "Corrected and uncorrected accuracy",
            "Discrepant resolution trusts the two tests whenever they agree. The naive values take the reference for the truth.",
            found.Estimates.OrderBy(row => row.Term.Split('_')[^1], StringComparer.Ordinal));
        var result = new AnalysisResult(AnswerOf(found.Estimates, options.Level), method, tables)
        {
            Warnings = [.. table.Warnings, .. WarningsOf(cells, terms, table, options.Adjust)],
            References = [Sources.Thesis],
            Figures = [figure],
        };
        return found.AddTo(result, "subjects");
    }

    private static string AnswerOf(TermEstimate[] terms, double level)
    {
        string Words(string term) => terms.Find(term).InWords(level);

        var test = terms.Find("sensitivity").Variable;
        return double.IsNaN(terms.Find("prevalence").Estimate)
            ? $"These checks cannot give the accuracy of {test}: some subjects with each pair of results must be checked, even where " +
                "the tests agree."
            : $"{test} has sensitivity {Words("sensitivity")} and specificity {Words("specificity")}, and the prevalence is " +
                $"{Words("prevalence")}.";
    }

    private static IEnumerable<string> WarningsOf(CheckedCell[] cells, TermEstimate[] terms, CrossTable table, bool isAdjusted)
    {
        string Describe(Func<CheckedCell, bool> test) => string.Join("; ", cells.Where(test).Select(
            cell => $"{table.Columns[0].Name} {cell.Test} and {table.Columns[1].Name} {cell.Reference}"));

        if (Describe(cell => cell.N > 0 && cell.Checked == 0) is { Length: > 0 } neglected)
        {
            yield return $"Nobody was checked with {neglected}, so there are no corrected estimates. Checking only where the tests " +
                "disagree is discrepant resolution, which is biased in the test's favour. Check a random sample of every cell.";
            yield break;
        }

        if (terms.Where(row => double.IsNaN(row.Estimate)).Select(row => row.Term).ToList() is [_, ..] undefined)
        {
            yield return $"A count of zero in the denominator leaves no estimate of {Names.List(undefined)}.";
        }

        if (terms[..3].Where(row => row.StdError == 0).Select(row => row.Term).ToList() is [_, ..] certain)
        {
            yield return $"The estimate of {Names.List(certain)} is on the boundary, where its limits understate the uncertainty." +
                (isAdjusted ? "" : " Try --adjust.");
        }

        if (!isAdjusted && Describe(cell => cell.Checked < cell.N && cell.Diseased % cell.Checked == 0) is { Length: > 0 } unanimous)
        {
            yield return $"The checked subjects all had the same state in these cells: {unanimous}. The errors take that for certain, " +
                "so they are too small. --adjust allows for it.";
        }
    }
}

/// <summary>The subjects with one pair of results.</summary>
internal sealed record CheckedCell(string Test, string Reference, double N, double Checked, double Diseased)
{
    /// <param name="counts">For each pair of results: the diseased, the healthy and the unchecked.</param>
    public static CheckedCell[] Of(double[] counts) =>
    [
        .. counts.Chunk(3).Select((states, cell) =>
            new CheckedCell(ResultOf(cell / 2), ResultOf(cell % 2), states.Sum(), states[0] + states[1], states[0])),
    ];

    private static string ResultOf(int digit) => digit == 0 ? "positive" : "negative";
}

/// <summary>Accuracy from the share f of each cell, and the share π of its m checked subjects who are diseased.</summary>
[GenerateSerializer, Immutable]
internal sealed record Resolution(bool IsAdjusted, double Level) : ITableStatistic
{
    private static readonly double[] TestIsPositive = [1, 1, 0, 0];
    private static readonly double[] TestIsNegative = [0, 0, 1, 1];

    public TermEstimate[] Terms(double[] counts)
    {
        var cells = CheckedCell.Of(counts);
        var sizes = Array.ConvertAll(cells, cell => cell.N);
        var risks = Array.ConvertAll(cells, cell => Risk.Of(cell, added: IsAdjusted ? 2 : 0));
        Risk[] trusting = [new(1, 0), Risk.Of(cells[1], added: 0), Risk.Of(cells[2], added: 0), new(0, 0)];
        return
        [
            Prevalence(sizes, risks),
            ShareAgreeing("sensitivity", sizes, risks, TestIsPositive),
            ShareAgreeing("specificity", sizes, Risk.OfHealth(risks), TestIsNegative),
            ShareAgreeing("discrepant_sensitivity", sizes, trusting, TestIsPositive),
            ShareAgreeing("discrepant_specificity", sizes, Risk.OfHealth(trusting), TestIsNegative),
            .. TwoByTwo.Of(sizes).Naive(Level),
        ];
    }

    // Σfπ, whose slope by π is f.
    private TermEstimate Prevalence(double[] sizes, Risk[] risks)
    {
        var ratio = ShareRatio.Of(sizes, Array.ConvertAll(risks, risk => risk.Share), [1, 1, 1, 1]);
        return WithChecks(ratio, sizes, risks, _ => 1).AsTerm("prevalence", Level);
    }

    // θ = Σtfπ/Σfπ, whose slope by π is f(t − θ)/Σfπ.
    private TermEstimate ShareAgreeing(string term, double[] sizes, Risk[] risks, double[] agrees)
    {
        var shares = Array.ConvertAll(risks, risk => risk.Share);
        var ratio = ShareRatio.Of(sizes, [.. shares.Zip(agrees, (share, agreement) => share * agreement)], shares);
        return WithChecks(ratio, sizes, risks, cell => (agrees[cell] - ratio.Value) / ratio.Denominator).AsTerm(term, Level);
    }

    private static ShareRatio WithChecks(ShareRatio ratio, double[] sizes, Risk[] risks, Func<int, double> slopePerShare)
    {
        var total = sizes.Sum();
        var ofChecks = risks.Select((risk, cell) => Math.Pow(sizes[cell] / total * slopePerShare(cell), 2) * risk.Variance).Sum();
        return ratio with { Variance = ratio.Variance + ofChecks };
    }

    private readonly record struct Risk(double Share, double Variance)
    {
        /// <summary>NaN if the cell has subjects and no check, since added checks alone would be a guess.</summary>
        public static Risk Of(CheckedCell cell, double added)
        {
            var checks = cell.Checked + (2 * added);
            var share = cell.Checked > 0 ? (cell.Diseased + added) / checks : double.NaN;
            return cell.N > 0 ? new Risk(share, share * (1 - share) / checks) : default;
        }

        public static Risk[] OfHealth(Risk[] risks) => Array.ConvertAll(risks, risk => risk with { Share = 1 - risk.Share });
    }
}
