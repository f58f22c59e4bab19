using NatHist.Core;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Effects.Averaging;
using NatHist.Methods.Effects.Data;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Paths;

/// <summary>The checked input of effects paths.</summary>
/// <param name="First">The exposure that the curves are for.</param>
/// <param name="Times">Empty unless the response is a time.</param>
internal sealed record PathStudy(
    Subjects Subjects, PathDesign Design, PathNames Names, Predictor First, PredictorValue[] Values, double[] Times)
{
    private const int MostDefaultValues = 5;

    public static PathStudy Read(Table data, PathsOptions options)
    {
        PathChoices.RefuseOrdinal(options.Model);
        Role[] roles =
        [
            .. Role.Of("exposure", options.Exposure), .. Role.Of("mediators", options.Mediators), .. Role.Of("adjust", options.Adjust),
        ];
        var subjects = new Subjects(data, options, roles);
        if (options.Times.Length > 0 && subjects.FollowUp is null)
        {
            throw new InputException("--times is for survival curves. Leave it out, or give --time and --event in place of --outcome.");
        }

        var exposures = Array.ConvertAll(options.Exposure, name => Varying(subjects.Predictor(name), subjects.Rows));
        Predictor[] predictors = [.. exposures, .. options.Adjust.Select(subjects.Predictor)];
        Term[] terms = [.. predictors.SelectMany(predictor => predictor.Terms)];
        var exposureCount = exposures.Sum(exposure => exposure.Terms.Length);
        var names = new PathNames(subjects.ResponseName, Array.ConvertAll(terms, term => term.Name), exposureCount, options.Mediators)
        {
            Baselines = new Baselines(predictors),
        };
        var design = new PathDesign(
            subjects.Response,
            ReadMediators(subjects, options),
            Array.ConvertAll(terms, term => term.Values),
            exposureCount,
            PathChoices.Overrides(options.At, names.Terms, predictors),
            options.Ordered);

        var values = ValuesOf(exposures[0], options.Values, subjects.Counts);
        PathChoices.RequireRoom(values, options.Times);
        subjects.RequireEvents();
        var times = options.Times.Length == 0 && subjects.FollowUp is { } followUp
            ? SurvivalCurves.GridUpTo(followUp.Times.Where((_, row) => followUp.Events[row] > 0).Max())
            : options.Times;
        return new PathStudy(subjects, design, names, exposures[0], values, times);
    }

    public IEnumerable<string> Warnings(PathsOptions options)
    {
        List<string> warnings = [.. Subjects.Warnings, .. Names.Baselines.Warnings(Subjects.Rows, options)];
        if (Subjects.FollowUp?.Times.Max() is { } last && Times.Max() > last)
        {
            var beyond = Design.Outcome.Model == Model.Cox ? "only repeat their last values" : "are extrapolated";
            warnings.Add($"--times goes past the longest follow-up, {NumberText.Exact(last)}. Beyond it, the curves {beyond}.");
        }

        return warnings;
    }

    private static Predictor Varying(Predictor exposure, Table rows) => exposure.IsConstant
        ? throw rows.Fault(
            0,
            exposure.Name,
            $"the exposure is constant, '{Core.Text.Names.Shorten(rows[exposure.Name].TextAt(0))}' in every row that is used, so it can "
            + "have no effect. Choose another column, or other rows.")
        : exposure;

    private static Response[] ReadMediators(Subjects subjects, PathsOptions options)
    {
        var models = PathChoices.ModelsOf(options.Mediators, options.MediatorModel);
        Response[] mediators = [.. options.Mediators.Zip(models, subjects.Mediator)];
        return options.Ordered && PathModel.OrderProblem(Array.ConvertAll(mediators, mediator => mediator.Model)) is { } problem
            ? throw new InputException($"{problem} Leave out --ordered, or change --mediator-model.")
            : mediators;
    }

    private static PredictorValue[] ValuesOf(Predictor exposure, string[] given, double[] counts)
    {
        if (exposure.Levels is { } levels)
        {
            return given.Length > 0
                ? Array.ConvertAll(given, value => exposure.Parse(value, "values"))
                : [.. Enumerable.Range(0, levels.Labels.Length).Select(exposure.AtLevel)];
        }

        if (given.Length > 0)
        {
            return PathChoices.Numbers(given, exposure.Name);
        }

        var column = exposure.Terms[0].Values;
        double[] distinct = [.. column.Distinct().Take(MostDefaultValues + 1).Order()];
        var values = distinct.Length <= MostDefaultValues ? distinct : new CountedValues(column, counts).Quantiles([0.25, 0.5, 0.75]);
        return [.. values.Distinct().Select(Predictor.AtNumber)];
    }
}
