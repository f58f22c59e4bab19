using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Tables;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>The checked input of <c>roc</c> or <c>compare</c>: complete rows, each with its true state, and how to analyse them.</summary>
internal sealed class MarkerStudy
{
    private const int ReplicatesOfSubjects = 2_000;

    private readonly string _diseaseColumn;
    private readonly CountedRows _complete;
    private readonly List<string> _warnings;

    /// <param name="columns">Those in use besides the true state and the subject.</param>
    public MarkerStudy(Table data, AreaOptions options, IEnumerable<string> columns)
    {
        if (options is { Subject: not null, Variance: AreaVariance.Hanley })
        {
            throw new InputException("--variance hanley is for independent rows, and --subject resamples subjects instead. Give one.");
        }

        _diseaseColumn = options.Disease!;
        string[] used = [.. columns, _diseaseColumn, .. new[] { options.Subject }.OfType<string>()];
        Roles.RequireDistinct(data, used.Concat(new[] { options.Count }.OfType<string>()));
        _complete = CountedRows.Read(data, options.Count, used);
        _warnings = [.. _complete.Warnings];
        Disease = new BinaryCoding(options.Positive).Read(Rows, _diseaseColumn).Values;
        Subjects = options.Subject is null ? null : Levels.Of(Rows, options.Subject);
        Method = new AreaMethod(Subjects is null ? options.Variance : null, options.Model, options.Level);
        Rules = new CutoffRules(options.Prevalence, Costs.Read(options.Costs), options.Specificity);
        Plan = options.PlanBootstrap(byDefault: Subjects is null ? 0 : ReplicatesOfSubjects);
        _complete.RequireDrawable(Plan);
        if (Subjects is not null && Plan is null)
        {
            _warnings.Add("Repeated measures have no errors or tests without a bootstrap. Leave out --bootstrap 0 to get them.");
        }

        RequireBothGroups(isIncluded: null, where: "");
    }

    public Table Rows => _complete.Rows;

    /// <summary>How often each row counts; null for once.</summary>
    public double[]? Counts => _complete.Counts;

    /// <summary>1 or 0 for each row.</summary>
    public double[] Disease { get; }

    /// <summary>Null unless rows are repeated measures.</summary>
    public Levels? Subjects { get; }

    public AreaMethod Method { get; }

    public CutoffRules Rules { get; }

    /// <summary>Null for no bootstrap, as when a group of one leaves nothing to resample.</summary>
    public BootstrapPlan? Plan { get; private set; }

    public IReadOnlyList<string> Warnings => _warnings;

    public string Resampled => Subjects is null ? "subjects within the disease groups" : "whole subjects";

    /// <param name="isIncluded">The rows of the curve's population; null for all.</param>
    public MarkerRows ReadMarker(CurveKey key, Func<int, bool>? isIncluded = null)
    {
        var values = Rows.Numbers(key.Variable!);
        if (isIncluded is not null)
        {
            RequireBothGroups(isIncluded, $" in {key.Population}");
        }

        if (isIncluded is not null || key.Direction == Direction.Lower)
        {
            values = [.. values.Select((value, row) => isIncluded?.Invoke(row) == false ? double.NaN : key.Orient(value))];
        }

        if (Method.Model == CurveModel.Ordinal)
        {
            RequireRatings(key, values);
        }

        return new MarkerRows(values, Disease, Counts);
    }

    /// <summary>The subjects as a sample, within the strata of their rows if no subject has rows in two.</summary>
    public CountedSample SampleOfSubjects(int[]? populations = null)
    {
        var rows = Levels.RowsByCode(Subjects!.Codes, Subjects.Labels.Length);
        int[] OfSubjects(Func<int, int> code) => rows.All(own => own.All(row => code(row) == code(own[0])))
            ? Array.ConvertAll(rows, own => code(own[0]))
            : new int[rows.Length];

        var states = OfSubjects(row => (int)Disease[row]);
        var groups = OfSubjects(row => populations?[row] ?? 0);
        return CountedSample.OfRows(rows.Length, [.. states.Zip(groups, (state, group) => state + (2 * group))]);
    }

    public ResultTable FitTable(params NamedCell[] model)
    {
        var total = _complete.Total;
        var diseased = Counts is null ? Disease.AsSpan().Count(1.0) : VectorAlgebra.Dot(Disease, Counts);
        NamedCell[] measurements = Subjects is null ? [] : [new("measurements", total)];
        var row = new FitRow(Subjects?.Labels.Length ?? total, measurements, diseased, total - diseased, model);
        return ResultTable.From("fit", "The subjects used.", row);
    }

    /// <summary>Refuses an empty disease group, and gives up errors and the bootstrap for a group of one.</summary>
    public void RequireBothGroups(Func<int, bool>? isIncluded, string where)
    {
        foreach (var state in new[] { 1.0, 0.0 })
        {
            var rows = Enumerable.Range(0, Disease.Length).Where(row => Disease[row] == state && isIncluded?.Invoke(row) != false);
            var subjects = Subjects is null
                ? rows.Take(2).Sum(_complete.CountAt)
                : rows.Select(row => Subjects.Codes[row]).Distinct().Take(2).Count();
            if (subjects == 0)
            {
                throw Roles.EmptyGroup(Rows, _diseaseColumn, lacksDiseased: state == 1, where);
            }

            if (subjects == 1)
            {
                Plan = null;
                _warnings.Add($"Only one subject is {(state == 1 ? "diseased" : "healthy")}{where}, so the area has no error or limits.");
            }
        }
    }

    private static void RequireRatings(CurveKey key, double[] values)
    {
        var ratings = values.Where(value => !double.IsNaN(value)).Distinct().Take(OrdinalFit.MostRatings + 1).Count();
        if (ratings > OrdinalFit.MostRatings)
        {
            throw new InputException(
                $"--model ordinal takes up to {OrdinalFit.MostRatings} ratings, and {key.Name} has more values. Use --model binormal.");
        }

        if (ratings < 3)
        {
            throw new NoAnswerException(
                $"The ordinal model is not identifiable: it needs three ratings or more, and {key.Name} has {ratings}. Leave out --model.");
        }
    }

    private sealed record FitRow(double N, NamedCell[] Measurements, double Diseased, double Healthy, NamedCell[] Model);
}
