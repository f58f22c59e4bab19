using System.Runtime.CompilerServices;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Abc.Simulators;

/// <summary>A stationary chain of 0s and 1s, in which a 0 may be misread as a 1 (Kartsonaki 2014, section 2.6).</summary>
/// <remarks>It leaves 0 with probability alpha and 1 with probability beta, and a 0 is misread with probability epsilon.</remarks>
[GenerateSerializer, Immutable]
internal sealed record HiddenMarkovModel : IBuiltInModel
{
    public ModelParameter[] Parameters =>
    [
        new("alpha", AllowedRange.Probability, Prior.Uniform(0, 1)),
        new("beta", AllowedRange.Probability, Prior.Uniform(0, 1)),
        new("epsilon", AllowedRange.Probability, Prior.Uniform(0, 1)),
    ];

    public string[] SummaryNames => ["p001", "p011", "p101", "p111"];

    public int FewestRows => 3;

    public double CostOfValue => 10;

    public string? Objection(double value) => value is 0 or 1 ? null : "0 and 1";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(ReadOnlySpan<double> parameters, RandomStream random, Span<double> sample)
    {
        // By the state, so that the processor has no branch to guess.
        ReadOnlySpan<double> leaving = [parameters[0], parameters[1]];
        var epsilon = parameters[2];
        var state = random.Chance(leaving[0] / (leaving[0] + leaving[1])) ? 1 : 0;
        foreach (ref var reading in sample)
        {
            reading = state | (random.Chance(epsilon) ? 1 : 0);
            state ^= random.Chance(leaving[state]) ? 1 : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Summarise(Span<double> sample, Span<double> summaries)
    {
        // A triple is three bits, with its earliest reading highest.
        Span<int> counts = stackalloc int[8];
        var triple = (2 * (int)sample[0]) + (int)sample[1];
        foreach (var reading in sample[2..])
        {
            triple = ((2 * triple) + (int)reading) & 0b111;
            counts[triple]++;
        }

        double triples = sample.Length - 2;
        summaries[0] = counts[0b001] / triples;
        summaries[1] = counts[0b011] / triples;
        summaries[2] = counts[0b101] / triples;
        summaries[3] = counts[0b111] / triples;
    }
}
