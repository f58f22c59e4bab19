namespace NatHist.Methods.Abc.Simulators;

/// <summary>Which of a simulator's parameters are inferred, and the values at which the others are held.</summary>
/// <param name="Held">One for each of the simulator's parameters. Those of the free ones are not used.</param>
/// <param name="Free">The simulator's position of each free parameter, in the order in which they are inferred.</param>
[GenerateSerializer, Immutable]
internal sealed record ParameterLayout(double[] Held, int[] Free)
{
    /// <summary>The simulator's whole vector.</summary>
    public double[] Complete(ReadOnlySpan<double> free)
    {
        double[] vector = [.. Held];
        for (var i = 0; i < Free.Length; i++)
        {
            vector[Free[i]] = free[i];
        }

        return vector;
    }
}
