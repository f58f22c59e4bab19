using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Text;
using NatHist.Methods.Effects.Data;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Paths;

/// <summary>The options that effects paths and effects formula share.</summary>
internal static class PathChoices
{
    public const string ExposureHelp = "The exposure. There may be several, and curves are drawn for the first.";

    public const string MediatorModelHelp = "Model of the mediators: linear, logistic or poisson, once or for each in turn.";

    public const string ValuesHelp = "Values of the first exposure for the curves.";

    public const string TimesHelp = "Times at which to report. They are for survival curves.";

    private static readonly Model[] MediatorModels = [Model.Linear, Model.Logistic, Model.Poisson];

    public static void RefuseOrdinal(Model? model)
    {
        if (model == Model.Ordinal)
        {
            throw new InputException("--model ordinal is for effects regress alone. Choose another, or make the outcome binary.");
        }
    }

    /// <summary>Each mediator's model; null where none was given.</summary>
    public static Model?[] ModelsOf(string[] mediators, Model[] given)
    {
        if (given.Except(MediatorModels).Any())
        {
            throw new InputException("--mediator-model takes linear, logistic and poisson. Give only those.");
        }

        return given.Length <= 1 || given.Length == mediators.Length
            ? [.. mediators.Select((_, index) => given.Length == 0 ? (Model?)null : given[index % given.Length])]
            : throw new InputException(
                $"--mediator-model lists {given.Length} models for {Names.List(mediators)}. Give one for all, or one for each.");
    }

    /// <summary>The entries of w that --at gives, with NaN for the others.</summary>
    /// <param name="factors">Those whose level may be named, as in race=black. Their terms are among <paramref name="terms"/>.</param>
    public static double[] Overrides(NamedText[] at, string[] terms, params Predictor[] factors)
    {
        var overrides = Array.ConvertAll(terms, _ => double.NaN);
        Role.RequireDistinct(Role.Of("at", at.Select(pair => pair.Name)));
        foreach (var (name, text) in at)
        {
            if (Names.IndexOf(terms, name) is >= 0 and var term)
            {
                overrides[term] = Predictor.ParseNumber(name, text, "at").Terms[0];
                continue;
            }

            var factor = factors.FirstOrDefault(candidate => Names.Same(candidate.Name, name))
                ?? throw new InputException(
                    $"--at: '{Names.Shorten(name)}' is not an exposure or an adjustment. {Names.Suggest(name, terms)}");
            factor.Parse(text, "at").Terms.CopyTo(overrides, Array.IndexOf(terms, factor.Terms[0].Name));
        }

        return overrides;
    }

    /// <summary>The items of --values for a number, with any ranges written out.</summary>
    public static PredictorValue[] Numbers(string[] values, string exposure) =>
    [
        .. values.SelectMany(value => value.Contains(':') ? NumberRange.Expand(value) : [value])
            .Select(value => Predictor.ParseNumber(exposure, value, "values")),
    ];

    public static void RequireRoom(PredictorValue[] values, double[] times)
    {
        const int MostPoints = 100_000;
        if ((long)values.Length * times.Length > MostPoints)
        {
            throw new InputException($"--values and --times make more than {MostPoints:N0} points, which is the limit. Give fewer.");
        }
    }
}
