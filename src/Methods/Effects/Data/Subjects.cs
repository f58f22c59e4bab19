using NatHist.Core;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Data;

/// <summary>Times of exit and of any late entry, with 1 where the exit is an event.</summary>
internal sealed record FollowUp(double[] Times, double[] Events, double[]? Entries);

/// <summary>The rows that have a value in every column of a run, and their response.</summary>
internal sealed class Subjects
{
    private const int MostOrdinalLevels = 200;

    private readonly RegressionOptions _options;
    private readonly BinaryCoding _coding;
    private readonly List<string> _warnings = [];

    /// <param name="explanatory">The other columns of the models.</param>
    public Subjects(Table data, RegressionOptions options, Role[] explanatory)
    {
        _options = options;
        _coding = new BinaryCoding(options.Positive) { OthersAreNegative = true };
        RequireOneResponse(options);
        Role[] roles =
        [
            .. Role.Of("outcome", options.Outcome), .. Role.Of("time", options.Time), .. Role.Of("event", options.Event),
            .. Role.Of("entry", options.Entry), .. explanatory, .. Role.Of("count", options.Count),
        ];
        Role.RequireDistinct(roles);
        RequireInUse(explanatory);

        var complete = CompleteRows.Of(data, roles.Select(role => role.Column));
        _warnings.AddRange(complete.Warnings.Select(warning => warning + SubjectsLost(data, complete.Rows, options.Count)));
        Rows = options.Count is { } count ? WithSubjects(complete.Rows, count) : complete.Rows;
        Counts = options.Count is null ? [.. Enumerable.Repeat(1.0, Rows.RowCount)] : Rows.CountsOrMissing(options.Count);
        FollowUp = options.Time is null ? null : ReadFollowUp(options.Time, options.Event!);
        Response = FollowUp is var (times, events, entries)
            ? Response.OfSurvival(options.Model ?? Model.Cox, times, events, entries, options.Ties)
            : ReadOutcome(options.Outcome!);
    }

    public Table Rows { get; }

    /// <summary>The subjects that each row stands for, above 0.</summary>
    public double[] Counts { get; }

    public Response Response { get; }

    /// <summary>Null unless the response is a time.</summary>
    public FollowUp? FollowUp { get; }

    public string ResponseName => _options.Outcome ?? _options.Event!;

    public IReadOnlyList<string> Warnings => _warnings;

    public Predictor Predictor(string name) => Data.Predictor.Read(Rows, name, _options, IsNamedPositive(name) ? Binary(name) : null);

    /// <param name="model">Null for logistic if the column is binary, and otherwise linear.</param>
    public Response Mediator(string name, Model? model)
    {
        var isBinary = _coding.IsBinary(Rows, name);
        var chosen = model ?? (isBinary || !HoldsNumbers(name) ? Model.Logistic : Model.Linear);
        var values = isBinary || chosen.IsBinary() ? Binary(name) : Numbers(name, chosen);
        if (model is null && chosen == Model.Linear)
        {
            WarnOfTwoValues(name, values, $"--positive {name}=CODE");
        }

        return new Response(chosen, values);
    }

    /// <summary>Comes last of the checks, since bad input is to be named before data that can give no answer.</summary>
    public void RequireEvents()
    {
        if (Response.Model is not (Model.Linear or Model.Ordinal) && Response.Values.Max() == 0)
        {
            throw new NoAnswerException(
                $"The outcome model has no events: {ResponseName} is positive in no row of {Rows.Source}. "
                + "Check the column, and --positive.");
        }

        if (Response.Model == Model.Exponential && FollowUp is { Entries: null } && FollowUp.Times.Max() == 0)
        {
            throw new NoAnswerException(
                $"The outcome model shows separation in its intercept: {_options.Time} is 0 in every row, so the rate is infinite. "
                + "Check the column.");
        }

        if (FollowUp is null && Response.Model != Model.Poisson && Response.Values.Min() == Response.Values.Max())
        {
            var reason = Response.Model == Model.Linear ? "has nothing to explain" : "shows separation in its intercept";
            throw new NoAnswerException($"The outcome model {reason}: {ResponseName} is the same in every row. Check the column.");
        }
    }

    private static void RequireOneResponse(RegressionOptions options)
    {
        var problem = options switch
        {
            { Outcome: null, Time: null } => "The response is missing. Give --outcome COLUMN, or --time COLUMN with --event COLUMN.",
            { Outcome: not null, Time: not null } => "--outcome and --time are two responses. Give only one.",
            { Time: not null, Event: null } => "--time needs --event COLUMN, which says whether follow-up ended in the event.",
            { Time: null } when (options.Event ?? options.Entry) is not null => "--event and --entry need --time in place of --outcome.",
            { Time: null, Model: Model.Cox or Model.Exponential } => "A survival model needs --time and --event in place of --outcome.",
            { Time: not null, Model: not (null or Model.Cox or Model.Exponential) } => "With --time, give --model cox or exponential.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InputException(problem);
        }
    }

    private static string SubjectsLost(Table all, Table kept, string? countColumn) => countColumn is null
        ? ""
        : $" Their counts add up to {all.CountsOrMissing(countColumn).Where(double.IsFinite).Sum() - kept.Numbers(countColumn).Sum():N0}.";

    private static Table WithSubjects(Table rows, string countColumn)
    {
        var counts = rows.CountsOrMissing(countColumn);
        return counts.Sum() is > 0 and <= int.MaxValue
            ? rows.Take([.. Enumerable.Range(0, counts.Length).Where(row => counts[row] > 0)])
            : throw new InputException(
                $"{rows.Source}, column {countColumn}: the counts add up to {counts.Sum():N0}, but a regression takes from 1 to "
                + $"{int.MaxValue:N0} subjects. Check that this is the column of counts.");
    }

    private void RequireInUse(Role[] explanatory)
    {
        string[] used = [.. explanatory.Where(role => role.Option != "mediators").Select(role => role.Column)];
        Role[] coded = [.. Role.Of("factors", _options.Factors), .. Role.Of("reference", _options.Reference.Select(pair => pair.Name))];
        if (coded.FirstOrDefault(role => Names.IndexOf(used, role.Column) < 0) is { } stray)
        {
            throw new InputException(
                $"--{stray.Option}: '{stray.Column}' cannot be a factor of this model. {Names.Suggest(stray.Column, used)}");
        }

        Role.RequireDistinct(coded.Where(role => role.Option == "reference"));
    }

    private FollowUp ReadFollowUp(string timeColumn, string eventColumn)
    {
        var times = Rows.Numbers(timeColumn);
        var entries = _options.Entry is null ? null : Rows.Numbers(_options.Entry);
        for (var row = 0; row < times.Length; row++)
        {
            if (times[row] <= entries?[row])
            {
                throw Rows.Fault(
                    row,
                    timeColumn,
                    $"{times[row]} is not after its entry, {entries[row]} in {_options.Entry}. Correct it, or remove the row.");
            }

            if (times[row] < 0)
            {
                throw Rows.Fault(row, timeColumn, $"{times[row]} is negative. Give the time since follow-up began.");
            }
        }

        return new FollowUp(times, _coding.Read(Rows, eventColumn).Values, entries);
    }

    private Response ReadOutcome(string name)
    {
        var isBinary = _options.Positive.Any(item => NamedColumn(item) is null) || _coding.IsBinary(Rows, name);
        var model = _options.Model ?? (isBinary || !HoldsNumbers(name) ? Model.Logistic : Model.Linear);
        if (isBinary || model.IsBinary())
        {
            return new Response(model, _coding.Read(Rows, name).Values);
        }

        if (model == Model.Ordinal)
        {
            var levels = Levels.Of(Rows, name);
            if (levels is { Numbers: null, Labels.Length: > 2 })
            {
                _warnings.Add(
                    $"The levels of {name} are text, and were put in sorted order: {Names.List(levels.Labels)}. "
                    + "If that is not their order, code them as numbers.");
            }

            return levels.Labels.Length <= MostOrdinalLevels
                ? new Response(model, Array.ConvertAll(levels.Codes, code => (double)code))
                : throw new InputException(
                    $"{Rows.Source}, column {name} has {levels.Labels.Length:N0} levels, and an ordinal model takes {MostOrdinalLevels}. "
                    + "Put its values in bands, or use --model linear.");
        }

        var values = Numbers(name, model);
        if (_options.Model is null)
        {
            WarnOfTwoValues(name, values, "--positive");
        }

        return new Response(model, values);
    }

    private void WarnOfTwoValues(string name, double[] values, string option)
    {
        if (values.Distinct().Take(3).Count() == 2)
        {
            _warnings.Add($"{name} has two values, and was fitted as a number. For a logistic model, name one with {option}.");
        }
    }

    private double[] Numbers(string name, Model model) =>
        model == Model.Poisson ? Rows.CountsOrMissing(name) : Rows.Numbers(name);

    // Text that is mostly numbers is a column of numbers with a slip in it, and its message should say so.
    private bool HoldsNumbers(string name) =>
        Rows[name] is not TextColumn text || text.Levels.Count(level => NumberText.TryParse(level, out _)) > 2;

    private double[] Binary(string name)
    {
        try
        {
            return _coding.ReadByName(Rows, name).Values;
        }
        catch (InputException error) when (!IsNamedPositive(name))
        {
            throw new InputException($"{error.Message} For a mediator, write --positive {name}=CODE.");
        }
    }

    private bool IsNamedPositive(string name) => _options.Positive.Any(item => NamedColumn(item) is { } column && Names.Same(column, name));

    private string? NamedColumn(string item) => item.Split('=') is [var name, _, ..] && Names.IndexOf(Rows.Header, name) >= 0 ? name : null;
}
