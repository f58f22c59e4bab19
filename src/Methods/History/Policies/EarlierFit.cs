using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Mle;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Policies;

/// <summary>The model and the draws that history mle, history abc or history posterior left in a folder.</summary>
internal sealed class EarlierFit
{
    private const string Weight = "weight";

    private readonly Settings _job;
    private readonly Table _draws;

    public EarlierFit(Settings job, Table draws)
    {
        _job = job;
        _draws = draws;
        var analysis = job.Find("", "analysis")?.Values.FirstOrDefault() ?? "";
        if (!analysis.StartsWith("history ", StringComparison.OrdinalIgnoreCase) || !draws.Has(Weight))
        {
            throw new InputException(
                $"--from: {job.Source} is not from a fit of a disease model. Name the --out folder of history mle, abc or posterior.");
        }

        if (job.Find("", "by") is not null)
        {
            throw new InputException($"--from: {job.Source} fitted each group of --by on its own. Fit one group, with --where.");
        }
    }

    public string[] Covariates => CovariatesIn(_job);

    private ModelName Name => _draws.Has(MleFindings.ModelColumn)
        ? ModelName.Parse(_draws[MleFindings.ModelColumn].TextAt(0))
        : Listed<ModelName>(_job, "model").FirstOrDefault(ModelName.Default);

    public static string[] CovariatesIn(Settings job) => Listed<string>(job, "covariates");

    /// <summary>The fit's model for these terms. Options that describe a model are not needed, and must agree with it.</summary>
    public DiseaseModel ModelFor(string[] terms, PoliciesOptions options)
    {
        var model = DiseaseModel.Of(Name, Name.Sojourn == SojournFamily.Piecewise ? Listed<double>(_job, "cuts") : [], terms);
        var sameCovariates = options.Disease.Covariates.Select(Names.Normalise).ToHashSet().SetEquals(Covariates.Select(Names.Normalise));
        var conflict = options switch
        {
            { Model: { } name } when name != model.Name => "--model",
            { Disease.Cuts: [_, ..] cuts } when !cuts.SequenceEqual(model.Cuts) => "--cuts",
            { Disease.Covariates: [_, ..] } when !sameCovariates => "--covariates",
            _ => null,
        };
        var covariates = Covariates.Length > 0 ? Names.List(Covariates) : "no covariates";
        return conflict is null
            ? model
            : throw new InputException(
                $"{conflict} differs from the fit in --from, which is {model.Description} with {covariates}. Leave it out.");
    }

    /// <summary>Equally likely parameter vectors, taken evenly through the fit's weights.</summary>
    public double[][] Draws(DiseaseModel model, Study study, NamedNumber[] at, int count)
    {
        var parameters = new ModelParameters(model);
        string[] names = [.. parameters.All.Select(parameter => parameter.Name)];
        if (_draws.Header.FirstOrDefault(column => column.Contains('.') && Names.IndexOf(names, column) < 0) is { } stray)
        {
            throw new InputException(
                $"{_draws.Source} has {stray}, but {study.Source} has no such category. Give DATA every category of the fit.");
        }

        var given = parameters.Given(at, "--at");
        var held = parameters.Given([.. Listed<NamedNumber>(_job, "fix").Where(pair => Names.IndexOf(names, pair.Name) >= 0)], _job.Source);
        double[] ColumnOf(ModelParameter parameter, int position)
        {
            if (double.IsNaN(given[position]) && _draws.Has(parameter.Name))
            {
                return Drawn(parameter);
            }

            double[] sources = [given[position], held[position], parameter.UsualValue ?? double.NaN];
            var value = sources.FirstOrDefault(double.IsFinite, double.NaN);
            return double.IsFinite(value)
                ? [.. Enumerable.Repeat(value, _draws.RowCount)]
                : throw new InputException($"{_draws.Source} has no {parameter.Name}. Give DATA the categories of the fit, and no others.");
        }

        double[][] columns = [.. parameters.All.Select(ColumnOf)];
        var points = EvenRows(count).Select(row => Array.ConvertAll(columns, column => column[row]));
        return [.. points.Select(point => parameters.PossibleIn(study.Groups, point, "--from"))];
    }

    public IEnumerable<string> Warnings(DiseaseModel model, NamedNumber[] at) =>
        from parameter in new ModelParameters(model).All
        where parameter.IsShare && _draws.Has(parameter.Name) && !at.Any(pair => Names.Same(pair.Name, parameter.Name))
        where _draws.NumbersOrMissing(parameter.Name).All(value => value is 0 or 1)
        select $"The fit put {parameter.Name} on its bound in every draw, so the limits ignore its uncertainty. " +
            $"Try the far end of its profile limits, with --at {parameter.Name}=X.";

    private static T[] Listed<T>(Settings job, string key)
    {
        var setting = job.Find("", key);
        try
        {
            return (T[])OptionText.Parse(typeof(T[]), string.Join(',', setting?.Values ?? []));
        }
        catch (InputException error)
        {
            throw job.Fault(setting!, error.Message);
        }
    }

    private double[] Drawn(ModelParameter parameter)
    {
        var values = _draws.NumbersOrMissing(parameter.Name);
        if (values.All(double.IsNaN))
        {
            throw new NoAnswerException(
                $"The fit in --from could not identify {parameter.Name}, so no policy can rest on it. " +
                "Fit again with --fix or a simpler model, or give it a value in --at.");
        }

        var wrong = Array.FindIndex(values, value => !parameter.Allows(value));
        return wrong < 0
            ? values
            : throw _draws.Fault(wrong, parameter.Name, $"{values[wrong]} is no possible value. Fit again, on the default scales.");
    }

    // Systematic resampling. With equal weights and no more rows than are asked for, it takes each row once.
    private IEnumerable<int> EvenRows(int count)
    {
        var weights = _draws.Numbers(Weight);
        if (weights.Min() < 0 || weights.Max() == 0)
        {
            throw _draws.Fault(Array.IndexOf(weights, weights.Min()), Weight, $"{weights.Min()} is no weight. Fit again.");
        }

        count = Math.Min(count, weights.Length);
        var step = weights.Sum() / count;
        var row = 0;
        var reached = weights[0];
        for (var draw = 0; draw < count; draw++)
        {
            while (reached < (draw + 0.5) * step)
            {
                reached += weights[++row];
            }

            yield return row;
        }
    }
}
