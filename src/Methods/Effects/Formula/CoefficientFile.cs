using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Formula;

/// <summary>Published coefficients: one row for each term of the outcome model and of each mediator's.</summary>
internal sealed class CoefficientFile
{
    public const string Spread = "sd";

    private const string OutcomeModel = "outcome";
    private const string MediatorPrefix = "mediator:";

    private readonly Table _table;
    private readonly Entry[] _entries;

    public CoefficientFile(Table table)
    {
        _table = table;
        _entries = [.. table.Numbers("estimate").Select(ReadEntry)];
        if (_entries.GroupBy(entry => $"{Names.Normalise(entry.Mediator ?? "")}\n{Names.Normalise(entry.Term)}")
            .FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            var (first, last) = (repeated.First(), repeated.Last());
            var earlier = table.SourceRows[first.Row];
            throw table.Fault(last.Row, "term", $"'{Names.Shorten(last.Term)}' is in this model twice, also in row {earlier}. Keep one.");
        }

        Mediators = [.. _entries.Select(entry => entry.Mediator).OfType<string>().DistinctBy(Names.Normalise)];
        if (Mediators.Length == 0)
        {
            throw new InputException($"{table.Source}, column model names no mediator. Add rows whose model is {MediatorPrefix}NAME.");
        }

        var orphan = _entries.FirstOrDefault(entry => entry.Mediator is not null && Find(null, entry.Mediator) is null);
        if (orphan?.Mediator is { } name)
        {
            throw table.Fault(
                orphan.Row,
                "model",
                $"the mediator '{Names.Shorten(name)}' has no coefficient in the outcome model. Add a row outcome,{name},ESTIMATE.");
        }
    }

    /// <summary>In the order of the file.</summary>
    public string[] Mediators { get; }

    /// <summary>The terms of w, without the intercept.</summary>
    public string[] Background =>
        [.. _entries.Select(entry => entry.Term).DistinctBy(Names.Normalise).Where(IsBackground)];

    public bool IsOrdered => Mediators.Any(mediator => ParentsOf(mediator).Any());

    /// <param name="mediator">Null for the outcome model.</param>
    /// <returns>Null if the model omits the term.</returns>
    public double? Estimate(string? mediator, string term) => Find(mediator, term)?.Estimate;

    /// <summary>A model's coefficients on these terms, with 0 for those that it omits.</summary>
    public LinearFit Line(string? mediator, string[] terms) =>
        new(Estimate(mediator, ModelSummary.Intercept) ?? 0, Array.ConvertAll(terms, term => Estimate(mediator, term) ?? 0));

    /// <summary>The mediators, each after all that are terms of it.</summary>
    public string[] InCausalOrder()
    {
        var placed = new List<string>();
        while (Mediators.Except(placed).ToList() is [var stuck, ..] waiting)
        {
            placed.Add(waiting.Find(mediator => ParentsOf(mediator).All(placed.Contains)) ?? throw _table.Fault(
                Find(stuck, ParentsOf(stuck).First(waiting.Contains))!.Row,
                "term",
                $"the mediators {Names.List(waiting)} depend on each other, or on themselves, in a circle. Remove a term to break it."));
        }

        return [.. placed];
    }

    private bool IsBackground(string term) => Names.IndexOf([.. Mediators, Spread, ModelSummary.Intercept], term) < 0;

    private IEnumerable<string> ParentsOf(string mediator) => Mediators.Where(other => Find(mediator, other) is not null);

    private Entry? Find(string? mediator, string term) =>
        _entries.FirstOrDefault(entry => Names.Same(entry.Mediator ?? "", mediator ?? "") && Names.Same(entry.Term, term));

    private Entry ReadEntry(double estimate, int row)
    {
        string Text(string column) => _table[column].TextAt(row) is { Length: > 0 } text ? text : throw _table.Missing(row, column);

        var model = Text("model");
        var mediator = model.StartsWith(MediatorPrefix, StringComparison.OrdinalIgnoreCase) ? model[MediatorPrefix.Length..].Trim() : null;
        if (mediator is null ? !Names.Same(model, OutcomeModel) : mediator.Length == 0)
        {
            throw _table.Fault(row, "model", $"'{Names.Shorten(model)}' is not a model. Write {OutcomeModel} or {MediatorPrefix}NAME.");
        }

        // R writes the constant in brackets.
        var term = Names.Same(Text("term"), $"({ModelSummary.Intercept})") ? ModelSummary.Intercept : Text("term");
        return Names.Same(term, Spread) && estimate < 0
            ? throw _table.Fault(row, "estimate", $"{estimate} is negative. Give the residual standard deviation as {Spread}.")
            : new Entry(row, mediator, term, estimate);
    }

    /// <param name="Mediator">Null for the outcome model.</param>
    private sealed record Entry(int Row, string? Mediator, string Term, double Estimate);
}
