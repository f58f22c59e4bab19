namespace NatHist.Core.Optimisation;

/// <summary>One E step and the M step after it.</summary>
/// <param name="LogLikelihood">At the point where the E step was taken.</param>
/// <param name="Next">The point after the M step, or null if the model has degenerated.</param>
internal readonly record struct EmStep(double LogLikelihood, double[]? Next);

/// <summary>What the driver must know of a model's parameters.</summary>
internal interface IEmSpace
{
    /// <summary>An extrapolated point made valid, or null if it cannot be. <paramref name="plain"/> is where EM alone went.</summary>
    double[]? Admit(double[] leap, double[] plain);

    /// <summary>A probability near 0 is growing, by steps that are too small to see but will not stay so.</summary>
    bool IsLeavingBoundary(double[] point, double[] next);
}

/// <summary>The EM algorithm, accelerated without losing its monotone rise. A degenerate climb ends with the value −∞.</summary>
/// <param name="MostIterations">E steps for each start.</param>
internal sealed record Em(IEmSpace Space, int MostIterations)
{
    /// <summary>A climb has converged when an EM step moves no parameter by this much.</summary>
    public const double Tolerance = 1e-8;

    // Most climbs have converged after this many E steps.
    private const int Patience = 150;

    /// <summary>Told after each pass its number, and the highest log-likelihood that any start has reached.</summary>
    public Action<int, double>? OnPass { get; init; }

    /// <summary>Finds a point at least as high by other means. A single climb that crawls takes it now and then.</summary>
    public Func<double[], double[]>? Shortcut { get; init; }

    public Maximum Run(double[] start, Func<double[], EmStep> step)
    {
        var climb = new EmClimb(Space, MostIterations, start);
        for (var pass = 1; climb.End is null; pass++)
        {
            climb.Take(step(climb.Asked));
            OnPass?.Invoke(pass, climb.Height);
            if (Shortcut is not null && pass % Patience == 0 && climb.End is null)
            {
                climb.GoOnFrom(Shortcut(climb.Reached));
            }
        }

        return climb.End;
    }

    /// <summary>Climbs from all starts side by side, so that one pass over the data serves all that are still live.</summary>
    public async Task<Maximum[]> Run(IEnumerable<double[]> starts, Func<double[][], Task<EmStep[]>> steps)
    {
        EmClimb[] climbs = [.. starts.Select(start => new EmClimb(Space, MostIterations, start))];
        var live = climbs;
        for (var pass = 1; live.Length > 0; pass++)
        {
            var taken = await steps(Array.ConvertAll(live, climb => climb.Asked));
            for (var i = 0; i < live.Length; i++)
            {
                live[i].Take(taken[i]);
            }

            live = Array.FindAll(live, climb => climb.End is null);
            OnPass?.Invoke(pass, climbs.Max(climb => climb.Height));
        }

        return Array.ConvertAll(climbs, climb => climb.End!);
    }
}
