using MathNet.Numerics;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Survival.Bayes;

/// <summary>The prior Beta(α_j, Σ_{k&gt;j} α_k) of each cell's hazard. The last cell has none, as all who reach it end there.</summary>
[GenerateSerializer, Immutable]
internal sealed record HazardPriors(double[] Within, double[] Beyond)
{
    // Shapes that would underflow are raised together to about e^−200. That keeps their ratio, which alone matters so near 0.
    private const double LogSmallShape = -200;
    private const double LogSmallestShape = -600;

    public static HazardPriors Of(PriorGuess prior, double[] breaks)
    {
        var priors = new HazardPriors(new double[breaks.Length], new double[breaks.Length]);
        for (var cell = 0; cell < breaks.Length; cell++)
        {
            var start = cell == 0 ? 0 : breaks[cell - 1];
            var logReaching = Math.Max(prior.LogWeight(start), LogSmallShape);
            var rise = prior.CumulativeHazard(breaks[cell]) - prior.CumulativeHazard(start);
            priors.Within[cell] = Math.Exp(Math.Max(logReaching + Math.Log(-Exponentials.MinusOne(-rise)), LogSmallestShape));
            priors.Beyond[cell] = Math.Exp(Math.Max(logReaching - rise, LogSmallestShape));
        }

        return priors;
    }
}

/// <summary>Alternates between placing each subject in a cell, and drawing the cells' hazards given the places.</summary>
internal sealed class GibbsChain(CellData data, HazardPriors priors)
{
    // Chances this small may have lost their proportions to underflow.
    private const double SmallestChance = 1e-250;

    // More subjects of one range than this are placed by binomial draws.
    private const int MostPlacedSingly = 12;

    private readonly double[] _logitHazards = new double[data.CellCount];
    private readonly long[] _placed = new long[data.CellCount];

    // From each cell to the last of the range in hand.
    private readonly double[] _chanceOnward = new double[data.CellCount];

    /// <summary>θ, the chance of each cell.</summary>
    public double[] Chances { get; } = new double[data.CellCount];

    public void StartFromPrior(RandomStream random)
    {
        Array.Clear(_placed);
        DrawHazards(random, withData: false);
    }

    public void Step(RandomStream random)
    {
        Array.Clear(_placed);
        var summedTo = -1;
        foreach (var range in data.Ranges)
        {
            if (range.First == range.Last)
            {
                _placed[range.First] += range.Subjects;
                continue;
            }

            if (summedTo != range.Last)
            {
                SumOnward(Chances, range);
                summedTo = range.Last;
            }

            if (_chanceOnward[range.First] < SmallestChance)
            {
                SumOnward(RescaledChances(range), range);
            }

            Place(range, random);
        }

        DrawHazards(random, withData: true);
    }

    private static double LogLogistic(double logit) => Math.Min(logit, 0) - SpecialFunctions.Log1p(Math.Exp(-Math.Abs(logit)));

    private static long Binomial(RandomStream random, long trials, double probability)
    {
        long successes = 0;
        for (; trials > 0; trials -= int.MaxValue)
        {
            successes += random.Binomial((int)Math.Min(trials, int.MaxValue), probability);
        }

        return successes;
    }

    private void DrawHazards(RandomStream random, bool withData)
    {
        // Those who entered by the start of a cell, and are placed after it.
        long passing = 0;
        double reaching = 1;
        for (var cell = 0; cell < data.Breaks.Length; cell++)
        {
            passing += withData ? data.Entering[cell] - _placed[cell] : 0;
            var logit = _logitHazards[cell] = random.LogitBeta(priors.Within[cell] + _placed[cell], priors.Beyond[cell] + passing);
            var odds = Math.Exp(-Math.Abs(logit));
            var likelier = reaching / (1 + odds);
            (Chances[cell], reaching) = logit > 0 ? (likelier, likelier * odds) : (likelier * odds, likelier);
        }

        _logitHazards[^1] = double.PositiveInfinity;
        Chances[^1] = reaching;
    }

    private void SumOnward(double[] chances, CellRange range)
    {
        double sum = 0;
        for (var cell = range.Last; cell >= range.First; cell--)
        {
            _chanceOnward[cell] = sum += chances[cell];
        }
    }

    // In logarithms, and given that the subject reached the range's first cell.
    private double[] RescaledChances(CellRange range)
    {
        var logs = new double[data.CellCount];
        Array.Fill(logs, double.NegativeInfinity);
        double logReaching = 0;
        for (var cell = range.First; cell <= range.Last; cell++)
        {
            logs[cell] = logReaching + LogLogistic(_logitHazards[cell]);
            logReaching += LogLogistic(-_logitHazards[cell]);
        }

        var largest = logs.Max();
        return Array.ConvertAll(logs, log => Math.Exp(log - largest));
    }

    private void Place(CellRange range, RandomStream random)
    {
        var (cell, left) = (range.First, range.Subjects);
        for (; left > MostPlacedSingly && cell < range.Last; cell++)
        {
            var passing = Binomial(random, left, _chanceOnward[cell + 1] / _chanceOnward[cell]);
            _placed[cell] += left - passing;
            left = passing;
        }

        if (cell == range.Last)
        {
            _placed[cell] += left;
            return;
        }

        for (; left > 0; left--)
        {
            var point = random.Uniform() * _chanceOnward[cell];
            var place = cell;
            while (place < range.Last && _chanceOnward[place + 1] > point)
            {
                place++;
            }

            _placed[place]++;
        }
    }
}
