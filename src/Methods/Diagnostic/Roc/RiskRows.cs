using NatHist.Core;
using NatHist.Core.Regression;
using NatHist.Core.Resampling;
using NatHist.Core.Tables;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>
/// The data of a logistic model of disease. Like rows are joined into cells, in the order of subject, covariates and state,
/// so that no digit depends on the order of the file.
/// </summary>
/// <param name="Terms">The names of the predictors.</param>
/// <param name="SubjectOf">Each cell's subject for repeated measures, and otherwise null.</param>
/// <param name="Units">What a bootstrap draws: the cells, or else the subjects.</param>
/// <param name="RowOf">One of the study's rows in each cell.</param>
[GenerateSerializer, Immutable]
internal sealed record RiskRows(
    string[] Terms, double[][] Predictors, bool[] IsDiseased, double[] Counts, int[]? SubjectOf, CountedSample Units, int[] RowOf)
{
    private const int MostTerms = 100;

    /// <summary>Nanoseconds for one fit, roughly.</summary>
    public double CostOfFit => 2e4 + (Counts.Length * (SubjectOf is null ? 300.0 : 3_000) * (1 + (Terms.Length / 5.0)));

    public double[] Response => field ??= Array.ConvertAll(IsDiseased, state => state ? 1.0 : 0);

    /// <summary>Of the whole sample. Resamples keep it, so that a point means the same in all.</summary>
    public DesignBasis Basis => field ??= DesignBasis.Of(Predictors, Counts);

    /// <summary>A column of ones, and the predictors in the <see cref="Basis"/>.</summary>
    public double[][] Design => field ??= [Array.ConvertAll(Counts, _ => 1.0), .. Basis.Apply(Predictors)];

    /// <summary>Each subject's first cell, and then the number of cells.</summary>
    public int[] Starts => field ??=
        [.. Enumerable.Range(0, Counts.Length).Where(cell => cell == 0 || SubjectOf![cell] != SubjectOf[cell - 1]), Counts.Length];

    /// <param name="ranks">Of a marker, whose unlike rows must stay in different cells.</param>
    /// <param name="populations">Each row's, if resamples are to keep their sizes.</param>
    public static RiskRows Read(MarkerStudy study, IEnumerable<string> names, int[]? ranks = null, int[]? populations = null)
    {
        var covariates = ReadCovariates(study, names);
        var states = Array.ConvertAll(study.Disease, state => (int)state);
        int[]?[] columns = [study.Subjects?.Codes, .. covariates.Select(covariate => covariate.Levels.Codes), ranks, populations, states];
        int[][] keys = [.. columns.OfType<int[]>()];
        int[] order = [.. Enumerable.Range(0, states.Length)];
        Array.Sort(order, (first, second) => Compare(keys, first, second));
        List<int> firsts = [];
        List<double> totals = [];
        foreach (var row in order)
        {
            if (firsts.Count == 0 || Compare(keys, firsts[^1], row) != 0)
            {
                firsts.Add(row);
                totals.Add(0);
            }

            totals[^1] += study.Counts?[row] ?? 1;
        }

        int[] rows = [.. firsts];
        double[] counts = [.. totals];
        var strata = Array.ConvertAll(rows, row => states[row] + (2 * (populations?[row] ?? 0)));
        return new RiskRows(
            [.. covariates.SelectMany(covariate => covariate.Terms)],
            [.. covariates.SelectMany(covariate => ColumnsOf(covariate, rows))],
            Array.ConvertAll(rows, row => states[row] == 1),
            counts,
            study.Subjects is { } subjects ? Array.ConvertAll(rows, row => subjects.Codes[row]) : null,
            study.Subjects is null ? new CountedSample(counts, strata) : study.SampleOfSubjects(populations),
            rows);
    }

    /// <summary>The cells' weights, given the counts of the <see cref="Units"/>.</summary>
    public double[] Weights(double[] counts) =>
        SubjectOf is null ? counts : [.. SubjectOf.Select((subject, cell) => counts[subject] * Counts[cell])];

    public GlmRows Weighted(double[] weights) => new(Predictors, Response) { Weights = weights };

    private static Covariate[] ReadCovariates(MarkerStudy study, IEnumerable<string> names)
    {
        Covariate[] covariates = [.. names.Select(name => Covariate.Read(study.Rows, study.Rows[name].Name))];
        var terms = covariates.Sum(covariate => covariate.Terms.Count());
        if (terms > MostTerms)
        {
            throw new InputException(
                $"--covariates make {terms:N0} terms, and the limit is {MostTerms}. " +
                $"Leave out {covariates.MaxBy(covariate => covariate.Terms.Count())!.Name}, or merge its levels.");
        }

        return covariates.FirstOrDefault(covariate => covariate.Levels.Labels.Length == 1) is { } constant
            ? throw new InputException($"{study.Rows.Source}, column {constant.Name}: it never varies. Leave it out of --covariates.")
            : covariates;
    }

    private static int Compare(int[][] keys, int first, int second)
    {
        foreach (var key in keys)
        {
            if (key[first] != key[second])
            {
                return key[first] - key[second];
            }
        }

        return 0;
    }

    private static IEnumerable<double[]> ColumnsOf(Covariate covariate, int[] rows)
    {
        double[][] ofLevel = [.. covariate.Levels.Labels.Select((_, level) => covariate.TermValues(level).ToArray())];
        return covariate.Terms.Select((_, term) => Array.ConvertAll(rows, row => ofLevel[covariate.Levels.Codes[row]][term]));
    }
}
