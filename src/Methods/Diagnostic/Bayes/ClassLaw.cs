using NatHist.Core.Mcmc;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Diagnostic.Bayes;

/// <summary>The law of the results in one class, with the prior of its parameters. One chain owns it, and holds its state.</summary>
/// <param name="results">How many distinct results there are.</param>
internal abstract class ClassLaw(int results)
{
    private readonly double[] _logChances = new double[results];

    /// <summary>The state at the prior's centre.</summary>
    public abstract double[] Centre();

    /// <summary>Fills in the log-chance of each distinct result, and returns the log-prior. Both may lack a constant.</summary>
    public abstract double Evaluate(double[] state, double[] logChances);

    /// <summary>Writes this class's part of the model's point.</summary>
    public abstract void Write(double[] state, double[] point);

    /// <summary>Draws the state, given how many subjects of the class have each result.</summary>
    public virtual void Update(double[] state, double[] counts, RandomStream random)
    {
        double LogPosterior(double[] trial)
        {
            var sum = Evaluate(trial, _logChances);
            for (var result = 0; result < counts.Length; result++)
            {
                sum += counts[result] > 0 ? counts[result] * _logChances[result] : 0;
            }

            return sum;
        }

        SliceSampler.Sweep(state, LogPosterior, random);
    }
}
