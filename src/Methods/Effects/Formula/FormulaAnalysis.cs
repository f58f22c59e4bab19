using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Core.Text;
using NatHist.Methods.Effects.Averaging;
using NatHist.Methods.Effects.Data;
using NatHist.Methods.Effects.Models;
using NatHist.Methods.Effects.Paths;

namespace NatHist.Methods.Effects.Formula;

internal sealed record FormulaOptions : AnalysisOptions
{
    [Option(PathChoices.ExposureHelp, "TERM,...", Required = true)]
    public string[] Exposure { get; init; } = [];

    [Option("Model of the outcome.", "NAME", Required = true)]
    public Model? Model { get; init; }

    [Option(PathChoices.MediatorModelHelp + " One with a term sd is linear, and the default for the others is logistic.", "NAME,...")]
    public Model[] MediatorModel { get; init; } = [];

    [Option("Values at which to take effects, in place of 0.", "TERM=X,...")]
    public NamedText[] At { get; init; } = [];

    [Option(PathChoices.ValuesHelp, "LIST")]
    public string[] Values { get; init; } = ["0", "1"];

    [Option(PathChoices.TimesHelp + " An exponential model has none without them.", "LIST", AtLeast = 0)]
    public double[] Times { get; init; } = [];
}

internal sealed class FormulaAnalysis : Analysis<FormulaOptions>
{
    public override string Name => "effects formula";

    public override string Purpose => "Work out direct, indirect and marginal effects from published coefficients.";

    public override string DataHelp => "One row for each coefficient: model (outcome or mediator:NAME), term and estimate.";

    public override string Example => "coefficients.csv --model logistic --exposure smoker --at age=60";

    public override IReadOnlyList<string> Columns => ["model", "term", "estimate"];

    public override IReadOnlyList<string> Outputs => ["estimates", "marginal", "mixing", "curve"];

    protected override PreparedAnalysis Prepare(FormulaOptions options, AnalysisInput input)
    {
        PathChoices.RefuseOrdinal(options.Model);
        var file = new CoefficientFile(input.Data);
        var exposures = ExposureTerms(options.Exposure, file.Background);
        var names = new PathNames("outcome", [.. exposures.Union(file.Background)], exposures.Length, file.InCausalOrder());
        var model = Assemble(file, names, options);
        var reference = Array.ConvertAll(PathChoices.Overrides(options.At, names.Terms), given => double.IsNaN(given) ? 0 : given);
        var values = PathChoices.Numbers(options.Values is [] ? ["0", "1"] : options.Values, exposures[0]);
        var points = new CurvePoints(exposures[0], values, reference);
        PathChoices.RequireRoom(points.Values, options.Times);
        string[] warnings = [.. Warnings(file, names, model, options)];
        return new PreparedAnalysis(_ => Task.FromResult(Run(model, names, points, options, warnings)));
    }

    // The name of a factor stands for all its terms.
    private static string[] ExposureTerms(string[] exposures, string[] terms)
    {
        IEnumerable<string> TermsOf(string exposure) => Names.IndexOf(terms, exposure) is >= 0 and var index
            ? [terms[index]]
            : Array.FindAll(terms, term => term.Split(':') is [var factor, _, ..] && Names.Same(factor, exposure)) is [_, ..] levels
                ? levels
                : throw new InputException(
                    $"--exposure: '{Names.Shorten(exposure)}' is not a term of any model, or is a mediator. "
                    + Names.Suggest(exposure, terms));

        string[] found = [.. exposures.SelectMany(TermsOf)];
        Role.RequireDistinct(Role.Of("exposure", found));
        return found;
    }

    private static PathModel Assemble(CoefficientFile file, PathNames names, FormulaOptions options)
    {
        var given = PathChoices.ModelsOf(file.Mediators, options.MediatorModel);
        var isOrdered = file.IsOrdered;
        MediatorEquation EquationOf(string name, int index)
        {
            var asked = given[Array.IndexOf(file.Mediators, name)];
            var hasSpread = file.Estimate(name, CoefficientFile.Spread) is not null;
            if (hasSpread && asked != Model.Linear && options.MediatorModel.Length > 1)
            {
                throw new InputException(
                    $"--mediator-model: {name} has a term {CoefficientFile.Spread}, so it is linear. Give linear for it.");
            }

            var onEarlier = isOrdered ? file.Line(name, names.Mediators[..index]).Slopes : [];
            var kind = hasSpread ? Model.Linear : asked ?? Model.Logistic;
            return new MediatorEquation(kind, file.Line(name, names.Terms), onEarlier, file.Estimate(null, name)!.Value);
        }

        var model = new PathModel(options.Model!.Value, file.Line(null, names.Terms), [.. names.Mediators.Select(EquationOf)]);
        if (isOrdered && PathModel.OrderProblem(Array.ConvertAll(model.Mediators, mediator => mediator.Model)) is { } problem)
        {
            throw new InputException(
                $"One mediator is a term of another, which orders them. {problem} Remove that term, or change their models.");
        }

        var spreads = names.Mediators.Select(name => file.Estimate(name, CoefficientFile.Spread) ?? 0);
        return model with { NormalVariance = spreads.Zip(model.Reach, (spread, reach) => Math.Pow(spread * reach, 2)).Sum() };
    }

    private static IEnumerable<string> Warnings(CoefficientFile file, PathNames names, PathModel model, FormulaOptions options)
    {
        foreach (var (name, mediator) in names.Mediators.Zip(model.Mediators))
        {
            if (mediator.Model == Model.Linear && file.Estimate(name, CoefficientFile.Spread) is null)
            {
                yield return $"{name} has no term {CoefficientFile.Spread}, so its residual variance was taken as 0 in averaging over it.";
            }
        }

        // A factor's terms have a colon too, but its levels are not terms themselves.
        string[] known = [.. names.Terms, .. names.Mediators];
        bool IsProduct(string term) => term.Contains('*')
            || (term.Split(':') is [_, _, ..] parts && parts.Count(part => Names.IndexOf(known, part) >= 0) > 1);

        if (Array.FindAll(names.Terms, IsProduct) is [_, ..] products)
        {
            yield return $"These terms look like products, but were taken as variables of their own: {Names.List(products)}. "
                + "The effects leave out any interaction with an exposure or a mediator.";
        }

        if (options.Times.Length > 0 && model.Outcome != Model.Exponential)
        {
            yield return "--times was not used: of published models, only an exponential one has a survival curve.";
        }
    }

    private static AnalysisResult Run(PathModel model, PathNames names, CurvePoints points, FormulaOptions options, string[] warnings)
    {
        var values = PathEstimates.Values(model, points.Reference, names.ExposureCount, fitted: null);
        var estimates = PathEstimates.Of(model, names, Array.ConvertAll(values, Effect.Alone));
        var curves = model.Outcome switch
        {
            Model.Exponential when options.Times.Length > 0 => new SurvivalCurves(model, points, null, null).Draw(options.Times, "time"),
            Model.Exponential or Model.Cox => null,
            _ => new MeanCurves(model, points, fitted: null, "the outcome").Draw(),
        };
        var mediators = names.Mediators.Zip(model.Mediators, (name, mediator) => $"{mediator.Model.InWords()} for {name}");
        var at = options.At.Length > 0 ? $", except {string.Join<object>(", ", options.At)}" : "";
        var origin = $"The coefficients were given: {model.Outcome.InWords()} for the outcome, and {string.Join(", ", mediators)}. "
            + $"The mediators' errors were taken as independent. Effects are taken with every other term at 0{at}.";
        var result = new PathFindings(model, names, points.Reference, estimates, options.Level).ToResult(origin, failed: null, curves);
        return result with { Warnings = [.. warnings, .. result.Warnings] };
    }
}
