using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;
using static NatHist.Methods.Diagnostic.Hidden.ClassShares;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>
/// One Markov chain. A sweep draws how many subjects of each row are diseased, and then the parameters given those counts.
/// Where the data leave a ridge that only the priors bound, such sweeps creep along it, the slower the more subjects there are.
/// So each begins with moves on the posterior with the counts summed out: along the <see cref="Ridge"/> where it is known, and
/// otherwise Metropolis jumps by the difference of two states of the warm-up (ter Braak and Vrugt 2008).
/// </summary>
internal sealed class GibbsChain
{
    // A state has three parts: the two classes' laws, and then the logits of the prevalences.
    private const int Prevalences = 2;

    // Slice steps need some rounds to come from the prior to the counts of the start.
    private const int SettlingRounds = 20;
    private const int FewestRemembered = 40;

    private readonly BayesModel _model;
    private readonly Patterns _rows;
    private readonly RandomStream _random;
    private readonly int[] _resultOfRow;
    private readonly ClassLaw[] _laws;
    private readonly Ridge? _ridge;
    private readonly BetaPrior[] _priors;
    private readonly double[] _hierarchy;
    private readonly LogChance[] _logPrevalences;
    private readonly double[][] _logChances;
    private readonly double[][] _countsByResult;
    private readonly double[][] _countsByPopulation;
    private readonly List<double[][]> _memory = [];
    private readonly double _jumpScale;
    private Position _here;
    private Position _trial;

    /// <param name="start">Each row's chance of disease at the EM fit, or null to start at the prior means.</param>
    public GibbsChain(BayesModel model, Patterns rows, double[]? start, RandomStream random)
    {
        _model = model;
        _rows = rows;
        _random = random;
        var pooled = new Patterns(rows.Columns);
        var groups = RowGroups.Of(pooled, RowLikeness.Results)!;
        var results = pooled.Take(groups.FirstRows);
        _resultOfRow = groups.GroupOfRow;
        _laws = [model.LawOf(Healthy, results), model.LawOf(Diseased, results)];
        _ridge = Ridge.Of(model, rows);
        _hierarchy = model.Hierarchy?.Centre() ?? [];
        _priors = Array.ConvertAll(model.Prevalences, own => model.Hierarchy is null ? own : Hierarchy.PriorOfPrevalence(_hierarchy));
        _logPrevalences = new LogChance[_priors.Length];
        _logChances = Array.ConvertAll(_laws, _ => new double[results.RowCount]);
        _countsByResult = Array.ConvertAll(_laws, _ => new double[results.RowCount]);
        _countsByPopulation = Array.ConvertAll(_laws, _ => new double[_priors.Length]);

        double[][] centre = [.. _laws.Select(law => law.Centre()), Array.ConvertAll(_priors, prior => prior.LogitOfMean)];
        _here = new Position(centre, new double[rows.RowCount]);
        _trial = new Position(Copy(centre), new double[rows.RowCount]);
        _jumpScale = 2.38 / Math.Sqrt(2.0 * centre.Sum(part => part.Length));
        if (start is not null)
        {
            Impute(start);
            for (var round = 0; round < SettlingRounds; round++)
            {
                Update();
            }
        }
    }

    /// <summary>Jumps in each sweep.</summary>
    public int Jumps { get; init; }

    /// <summary>The subjects of the smaller class, as they were last drawn.</summary>
    public double SmallerClass => Math.Min(_countsByPopulation[Healthy].Sum(), _countsByPopulation[Diseased].Sum());

    /// <summary>Keeps the state for later jumps. Only the warm-up may, since the law of a jump must stay the same afterwards.</summary>
    public void Remember() => _memory.Add(Copy(_here.State));

    public void Sweep()
    {
        _ridge?.Walk(_here.State, ref _here.State[Prevalences][0], _random);
        var jumps = _memory.Count < FewestRemembered ? 0 : Jumps;
        var height = Evaluate(_here, withLikelihood: jumps > 0);
        for (var jump = 0; jump < jumps; jump++)
        {
            Propose();
            var there = Evaluate(_trial, withLikelihood: true);
            if (there >= height || _random.Uniform() < Math.Exp(there - height))
            {
                (_here, _trial, height) = (_trial, _here, there);
            }
        }

        Impute(_here.Diseased);
        Update();
    }

    /// <summary>Writes the state as a point of the model's likelihood.</summary>
    public void Write(double[] point)
    {
        for (var population = 0; population < _priors.Length; population++)
        {
            var prevalence = Logistic.Of(_here.State[Prevalences][population]);
            point[(2 * population) + Healthy] = 1 - prevalence;
            point[(2 * population) + Diseased] = prevalence;
        }

        _laws[Healthy].Write(_here.State[Healthy], point);
        _laws[Diseased].Write(_here.State[Diseased], point);
    }

    public TermEstimate[] HierarchyTerms(bool isSwapped) => _model.Hierarchy is null ? [] : Hierarchy.Terms(_hierarchy, isSwapped);

    private static double[][] Copy(double[][] state) => Array.ConvertAll(state, part => part.ToArray());

    // The later half of the memory has forgotten the start. The length of a jump varies, since a ridge may bend.
    private void Propose()
    {
        double[][] Recalled() => _memory[^(1 + _random.Below(_memory.Count / 2))];

        var from = Recalled();
        var to = Recalled();
        var length = _jumpScale * 1.5 * _random.Uniform();
        for (var part = 0; part < from.Length; part++)
        {
            var state = _here.State[part];
            var trial = _trial.State[part];
            for (var i = 0; i < state.Length; i++)
            {
                trial[i] = state[i] + (length * (to[part][i] - from[part][i]));
            }
        }
    }

    // Finds each row's chance of disease. With the likelihood, it returns the log-posterior.
    private double Evaluate(Position position, bool withLikelihood)
    {
        var (ifHealthy, ifDiseased) = (_logChances[Healthy], _logChances[Diseased]);
        var height = _laws[Healthy].Evaluate(position.State[Healthy], ifHealthy)
            + _laws[Diseased].Evaluate(position.State[Diseased], ifDiseased);
        for (var population = 0; population < _priors.Length; population++)
        {
            _logPrevalences[population] = LogChance.Of(position.State[Prevalences][population]);
            height += _priors[population].LogDensity(_logPrevalences[population]);
        }

        for (var row = 0; row < _resultOfRow.Length; row++)
        {
            var prevalence = _logPrevalences[_rows.PopulationOf(row)];
            var healthy = prevalence.No + ifHealthy[_resultOfRow[row]];
            var diseased = prevalence.Yes + ifDiseased[_resultOfRow[row]];
            var ratio = Math.Exp(-Math.Abs(diseased - healthy));
            position.Diseased[row] = (diseased > healthy ? 1 : ratio) / (1 + ratio);
            height += withLikelihood ? _rows.CountOf(row) * (Math.Max(healthy, diseased) + Math.Log(1 + ratio)) : 0;
        }

        return height;
    }

    private void Impute(double[] chances)
    {
        for (var latent = 0; latent < _laws.Length; latent++)
        {
            Array.Clear(_countsByResult[latent]);
            Array.Clear(_countsByPopulation[latent]);
        }

        for (var row = 0; row < chances.Length; row++)
        {
            var subjects = (int)_rows.CountOf(row);
            var diseased = subjects > 1 ? _random.Binomial(subjects, chances[row]) : _random.Chance(chances[row]) ? 1 : 0;
            _countsByResult[Diseased][_resultOfRow[row]] += diseased;
            _countsByResult[Healthy][_resultOfRow[row]] += subjects - diseased;
            _countsByPopulation[Diseased][_rows.PopulationOf(row)] += diseased;
            _countsByPopulation[Healthy][_rows.PopulationOf(row)] += subjects - diseased;
        }
    }

    private void Update()
    {
        var (healthy, diseased) = (_countsByPopulation[Healthy], _countsByPopulation[Diseased]);
        if (_model.Hierarchy is { } hierarchy)
        {
            hierarchy.Update(_hierarchy, healthy, diseased, _random);
            Array.Fill(_priors, Hierarchy.PriorOfPrevalence(_hierarchy));
        }

        for (var population = 0; population < _priors.Length; population++)
        {
            _here.State[Prevalences][population] = _priors[population].Draw(diseased[population], healthy[population], _random);
        }

        _laws[Healthy].Update(_here.State[Healthy], _countsByResult[Healthy], _random);
        _laws[Diseased].Update(_here.State[Diseased], _countsByResult[Diseased], _random);
    }

    /// <param name="Diseased">Each row's chance of disease in this state.</param>
    private sealed record Position(double[][] State, double[] Diseased);
}
