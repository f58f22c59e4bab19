using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Methods.Abc.Sampling;
using NatHist.Methods.Abc.Simulators;

namespace NatHist.Methods.Abc.Programs;

/// <summary>A user's program as a simulator. Each block is one request.</summary>
[GenerateSerializer, Immutable]
internal sealed record ProgramSimulator(UserProgram Program, Greeting Greeting, ParameterLayout Layout, int BatchSize) : ISimulator
{
    public int ParameterCount => Layout.Free.Length;

    public int SummaryCount => Greeting.Summaries.Length;

    /// <summary>A hundred requests or more, so that a slow program keeps many workers busy and stays within its time-out.</summary>
    public static int BatchSizeFor(int simulations) => Math.Clamp(simulations / 100, 1, Protocol.MostSimulationsInRequest);

    public void Simulate(SimulationBlock block)
    {
        var parameters = new List<double[]>();
        var seeds = new List<int>();
        block.Fill((random, free, summaries) =>
        {
            // Parameters that JSON cannot carry, as an extreme prior may give, fail their row here.
            if (RowSource.IsUsable(free))
            {
                parameters.Add(Layout.Complete(free));
                seeds.Add(random.Below(int.MaxValue));
            }

            summaries.Fill(RowSource.IsUsable(free) ? 0 : double.NaN);
        });

        var replies = new Queue<double[]>(seeds.Count == 0 ? [] : Ask(block.Draws.Start, parameters, seeds, block.Cancellation));
        for (var row = 0; row < block.Draws.Count; row++)
        {
            if (RowSource.IsUsable(block[row]))
            {
                replies.Dequeue().CopyTo(block[row][ParameterCount..]);
            }
        }
    }

    private double[][] Ask(int id, List<double[]> parameters, List<int> seeds, CancellationToken cancellation)
    {
        var request = Protocol.Request(id, parameters, seeds);
        double[][] Converse(SimulatorProcess process)
        {
            var greeting = process.Greet(cancellation);
            return greeting.Parameters.SequenceEqual(Greeting.Parameters) && greeting.Summaries.SequenceEqual(Greeting.Summaries)
                ? Protocol.ReadReply(process.Exchange(request, cancellation), id, seeds.Count, SummaryCount)
                : throw new ProgramFaultException("named other parameters or summaries than when it first started");
        }

        return ProcessPool.Use(Program, Converse, cancellation);
    }
}

/// <summary>Starts the program on a worker, to learn its parameters and summaries.</summary>
[GenerateSerializer, Immutable]
internal sealed record Greet(UserProgram Program) : IReplicateWork<Greeting>
{
    public Greeting Run(int index, CancellationToken cancellation) =>
        ProcessPool.Use(Program, process => process.Greet(cancellation), cancellation);
}
