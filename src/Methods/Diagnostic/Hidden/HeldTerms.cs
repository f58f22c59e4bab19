using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>The probabilities that --fix holds.</summary>
internal sealed class HeldTerms
{
    private readonly Dictionary<string, double> _values = [];

    /// <param name="known">The names that may be held.</param>
    public HeldTerms(IEnumerable<NamedNumber> given, IReadOnlyList<string> known)
    {
        foreach (var item in given)
        {
            var name = Match("--fix", item.Name, known);
            if (!Interval.Unit.Contains(item.Value))
            {
                throw new InputException($"--fix {item} is not a probability. Give a value from 0 to 1.");
            }

            if (!_values.TryAdd(name, item.Value))
            {
                throw new InputException($"--fix names {name} twice. Give it once.");
            }
        }
    }

    /// <summary>The known name that the user meant.</summary>
    public static string Match(string option, string name, IReadOnlyList<string> known) => Names.IndexOf(known, name) is >= 0 and var index
        ? known[index]
        : throw new InputException($"{option}: '{Names.Shorten(name)}' is not a term of this model. {Names.Suggest(name, known)}");

    /// <summary>The value of a term that goes by any of these names, or NaN if it is free.</summary>
    public double Of(params IEnumerable<string> names)
    {
        string[] given = [.. names.Where(_values.ContainsKey)];
        return given.DistinctBy(name => _values[name]).Count() > 1
            ? throw new InputException($"--fix gives {Names.List(given)} different values, but they are one term here. Give one.")
            : given.Select(name => _values[name]).FirstOrDefault(double.NaN);
    }

    /// <summary>The value of TERM.KEY, or else that of TERM, or else NaN.</summary>
    public double OfOneOrAll(string term, string? key) => _values.GetValueOrDefault($"{term}.{key}", Of(term));

    /// <summary>Refuses held values under which some row could never occur.</summary>
    public static void RequirePossible(HiddenModel model, Subjects subjects, string source)
    {
        var point = model.InteriorPoint(Core.Randomness.StreamKey.For(1, "possible rows").StreamAt(0));
        var impossible = Array.FindIndex(model.FitOfRows(subjects.Rows, point).LogChances, logChance => !double.IsFinite(logChance));
        if (impossible >= 0)
        {
            throw new InputException(
                $"{source}, row {subjects.SourceRows[impossible]}: these results are impossible under --fix. Move a value off 0 or 1.");
        }
    }
}
