using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>Candidate models fitted by maximum likelihood, and what every command reports of the one with the lowest BIC.</summary>
internal sealed class HiddenFindings
{
    private const int MostInWords = 6;

    // One class is quickly fitted, and a climb that stops short can only withhold the warning.
    private const int IterationsOfOneClass = 50;

    private readonly EmOptions _options;
    private readonly BootstrapFindings _bootstrap;
    private readonly FitRow[] _rows;
    private readonly string[] _warnings;

    private HiddenFindings(EmOptions options, ModelFit fit, FitRow[] rows, BootstrapFindings bootstrap, string[] warnings)
    {
        _options = options;
        _rows = rows;
        _bootstrap = bootstrap;
        _warnings = warnings;
        Fit = fit;
    }

    public ModelFit Fit { get; }

    public TermEstimate[] Estimates => _bootstrap.Estimates;

    /// <summary>How many classes were chosen, and the prevalence or the shares.</summary>
    public string SharesInWords
    {
        get
        {
            var classes = Fit.Model.Classes;
            var choice = _rows.Length > 1 ? $"{classes} {(classes == 1 ? "class has" : "classes have")} the lowest BIC. " : "";
            return choice + (classes == 2 ? InWords(ClassShares.PrevalenceTerm, "The prevalence is") : "") +
                (classes > 2 ? InWords(ClassShares.ShareTerm, "The share of subjects is") : "");
        }
    }

    /// <param name="remedy">What to do about a model that is not identifiable.</param>
    public static async Task<HiddenFindings> Of(
        ICompute compute, IEnumerable<HiddenModel> models, Patterns rows, EmOptions options, BootstrapPlan? plan, string remedy)
    {
        var search = await EmSearch.On(compute, rows);
        var attempts = new List<Attempt>();
        foreach (var model in models)
        {
            attempts.Add(await Try(model, search, options, remedy));
        }

        var failures = attempts.Where(attempt => attempt.Fit is null)
            .Select(attempt => attempts.Count > 1 ? $"With --classes {attempt.Row.Classes}: {attempt.Failure}" : attempt.Failure);
        var fit = attempts.Where(attempt => attempt.Fit is not null).MinBy(attempt => attempt.Row.Bic)?.Fit
            ?? throw new NoAnswerException(failures.First());

        var doubts = attempts.Exists(attempt => attempt.Row.Classes == 1) ? [] : await WarnOfOneClass(fit, search, options);

        compute.BeginStage("Standard errors");
        var delta = new DeltaMethod(fit.Model, fit.Point);
        var errors = delta.Errors(await search.Expect(fit.Model, delta.Probes));
        var estimates = Array.ConvertAll(errors.Terms, term => term.ToRow(options.Level));
        var refit = new RefitModel(fit.Model, rows, fit.Point, options.Iterations);
        var bootstrap = plan is null ? new(estimates) : await BootstrapFindings.Of(plan, compute, estimates, refit, Cells(rows));
        string[] warnings =
        [
            .. failures,
            .. doubts,
            .. attempts.Select(attempt => attempt.Fit).OfType<ModelFit>().SelectMany(found => WarnOfSearch(found, options)),
            .. WarnOfErrors(fit, errors),
            .. fit.Model.Warnings(fit.Model.Reported(fit.Point)),
        ];
        return new HiddenFindings(options, fit, [.. attempts.Select(attempt => attempt.Row)], bootstrap, warnings);
    }

    /// <summary>A sentence on the rows of one term, with a space after it; empty if there are none.</summary>
    public static string InWords(IEnumerable<TermEstimate> estimates, string term, string opening, double level)
    {
        string Phrase(TermEstimate row, int position) =>
            (position == 0 ? row.InWords(level) : row.InWords(level).Replace($"{NumberText.Percent(level)} CI ", "")) +
            (row.IsHeld ? " (held)" : "") + (row.Variable is null ? "" : $" for {row.Variable}") +
            (row.Class is null ? "" : $" in class {row.Class}") + (row.Population is null ? "" : $" in {row.Population}");

        TermEstimate[] rows = [.. estimates.Where(row => row.Term == term)];
        var values = rows.Select(row => row.Estimate);
        return rows.Length switch
        {
            0 => "",
            <= MostInWords => $"{opening} {string.Join(", ", rows.Select(Phrase))}. ",
            _ => $"{opening} from {NumberText.Rounded(values.Min())} to {NumberText.Rounded(values.Max())}. ",
        };
    }

    public string InWords(string term, string opening) => InWords(Estimates, term, opening, _options.Level);

    /// <summary>A command's own result, with the tables, method and warnings that all share.</summary>
    public AnalysisResult AddTo(AnalysisResult own, Subjects subjects)
    {
        var method = $"{own.Method} The likelihood was maximised by EM, accelerated by SQUAREM, from {_options.Starts:N0} random starts, " +
            $"of which {Fit.StartsAtBest:N0} reached the best maximum. Errors are from the observed information and the delta method, " +
            "and the limits of probabilities are on the logit scale.";
        var result = own with
        {
            Answer = own.Answer.TrimEnd(),
            Method = method,
            Tables =
            [
                TermEstimate.TableOf("Maximum likelihood estimates. Of two classes, 1 is healthy and 2 diseased.", Estimates),
                ResultTable.From("fit", "How well each model fits, and how many starts reached its best maximum.", _rows),
                .. own.Tables,
            ],
            Warnings = [.. subjects.Warnings, .. own.Warnings, .. _warnings, .. WarnOfMisfit()],
            References = [.. own.References, HiddenSources.Em, HiddenSources.Squarem],
        };
        return _bootstrap.AddTo(result, subjects.Populations is [null] ? "the subjects" : "subjects within populations");
    }

    private static CountedSample Cells(Patterns rows) =>
        rows.Counts is { } counts ? new CountedSample(counts, rows.Populations) : CountedSample.OfRows(rows.RowCount, rows.Populations);

    private static async Task<Attempt> Try(HiddenModel model, EmSearch search, EmOptions options, string remedy)
    {
        Attempt Failed(string why) => new(FitRow.Failed(model, search.Rows), null, why);

        var rank = Identifiability.Rank(model, search.Rows);
        if (rank < model.Space.Freedom)
        {
            return Failed(
                $"The model is not identifiable: it has {model.Space.Freedom} parameters, and data like these determine only {rank}, " +
                $"however many subjects there are. {remedy}");
        }

        var ends = await search.Climb(model, new SearchPlan(options.Starts, options.Iterations, options.Seed));
        if (ModelFit.Best(model, search.Rows, ends) is not { } fit)
        {
            return Failed(model.FailureOfEveryStart);
        }

        return ends.Any(end => end.Converged && model.Allows(end.Point))
            ? new Attempt(fit.ToRow(search.Rows), fit, "")
            : Failed($"No start converged in {options.Iterations:N0} iterations. Raise --iterations, or fit a simpler model.");
    }

    // EM splits even pure noise, and a narrow class of chance neighbours comes with narrow limits.
    private static async Task<string[]> WarnOfOneClass(ModelFit fit, EmSearch search, EmOptions options)
    {
        if (fit.Model.WithOneClass() is not { } single)
        {
            return [];
        }

        var end = await search.ClimbOnce(single, new SearchPlan(Starts: 1, IterationsOfOneClass, options.Seed));
        var penalty = (fit.Model.Space.Freedom - single.Space.Freedom) * Math.Log(search.Rows.Subjects);
        return 2 * (fit.LogLikelihood - end.Value) < penalty
            ? [$"One class has a lower BIC than {fit.Model.Classes}, so these classes and their accuracy may be chance, whatever the " +
               $"limits say. Compare them with --classes 1,{fit.Model.Classes}."]
            : [];
    }

    private static IEnumerable<string> WarnOfSearch(ModelFit fit, EmOptions options)
    {
        var model = $"With {fit.Model.Classes} classes";
        if (!fit.Converged)
        {
            yield return $"{model}, the highest start had not converged after {options.Iterations:N0} iterations. Raise --iterations.";
        }
        else if (fit.StartsAtBest == 1 && options.Starts > 1)
        {
            yield return $"{model}, only one start reached the best maximum, so there may be a higher one. Raise --starts.";
        }
    }

    private static IEnumerable<string> WarnOfErrors(ModelFit fit, FittedTerms errors)
    {
        var count = fit.Model.Space.CountOnBoundary(fit.Model.Reported(fit.Point));
        var consequence = count > 0 ? " The other errors take such a value as known, and may be too small." : "";
        string[] terms = [.. errors.Terms.Where(term => term.IsOnBoundary).Select(term => term.Term.Label)];
        if (terms.Length > 0)
        {
            yield return $"On the boundary at 0 or 1, and so with no analytic error: {Names.List(terms)}.{consequence}";
        }
        else if (count > 0)
        {
            yield return $"The estimate is on the boundary, at 0, for {count:N0} of the model's probabilities.{consequence}";
        }

        if (errors.IsSingular)
        {
            yield return "The information is singular: other parameters fit these data as well, so there are no analytic errors. " +
                "Fit a simpler model.";
        }
    }

    // The chi-square law needs some subjects for each cell. With no degrees of freedom, a deviance comes from a boundary.
    private IEnumerable<string> WarnOfMisfit() =>
        from row in _rows
        where row.Classes == Fit.Model.Classes && row.N >= 5 * (row.Df + row.Parameters)
        where ChiSquare.UpperTail(row.Deviance, Math.Max(row.Df, 1)) < 0.001
        select $"The model fits poorly (deviance {row.Deviance:N1} on {row.Df:N0} df), so its estimates may be biased. " +
            "Results may depend on one another within a class, or a held value may be wrong.";

    private sealed record Attempt(FitRow Row, ModelFit? Fit, string Failure);
}
