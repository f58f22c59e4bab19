using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;
using NatHist.Methods.Abc.Programs;
using NatHist.Methods.Abc.Sampling;

namespace NatHist.Methods.Abc.Simulators;

/// <param name="simulations">About how many will be made in one stage, which decides the size of a program's requests.</param>
internal delegate ISimulator BindSimulator(ParameterLayout layout, int simulations);

/// <summary>The simulator that the options name, which looks the same whether it is built in or a user's program.</summary>
/// <param name="Description">To follow "by".</param>
internal sealed record ChosenSimulator(string Description, ModelParameter[] Parameters, string[] Summaries, BindSimulator Bind)
{
    public string[] ParameterNames => Array.ConvertAll(Parameters, parameter => parameter.Name);

    public static ChosenSimulator Of(SizedModel sized) => new(
        sized.Model is TwoMoonsModel ? $"the {sized.Name} simulator" : $"the {sized.Name} simulator, with samples of {sized.Size:N0}",
        sized.Model.Parameters,
        sized.Model.SummaryNames,
        (layout, _) => new BuiltInSimulator(sized.Model, sized.Size, layout, Target: null));

    /// <param name="builtIn">Null for a program.</param>
    /// <param name="plan">Checks the rest of the input against the simulator, and gives the work.</param>
    public static PreparedAnalysis Prepare(
        SimulatorOptions options,
        AnalysisInput input,
        SizedModel? builtIn,
        Func<ChosenSimulator, Func<ICompute, Task<AnalysisResult>>> plan)
    {
        if (builtIn is not null)
        {
            return new PreparedAnalysis(plan(Of(builtIn)));
        }

        // What a program takes and gives is known only once it has started, which must wait until it has been allowed.
        var source = input.Read(options.Program!);
        var program = new UserProgram(source.FullPath, source.Sha256, options.Interpreter, options.Timeout);
        return new PreparedAnalysis(async compute =>
        {
            try
            {
                compute.BeginStage("Starting the simulator");
                var greeting = (await compute.Replicate(1, new Greet(program)))[0];
                return await plan(Of(program, greeting))(compute);
            }
            finally
            {
                ProcessPool.CloseIdle(program);
            }
        })
        {
            Executables = program.Interpreter is { } interpreter ? [program.FullPath, interpreter] : [program.FullPath],
        };
    }

    /// <summary>The simulator's position of each observed summary.</summary>
    /// <param name="source">Where the data came from, for a message.</param>
    public int[] Locate(ObservedSummary[] observed, string source) =>
        ParameterLists.Locate(observed.Select(summary => summary.Name), Summaries, $"{source}, among the simulator's summaries");

    private static ChosenSimulator Of(UserProgram program, Greeting greeting) => new(
        $"the program {program.Name}",
        Array.ConvertAll(greeting.Parameters, name => new ModelParameter(name, AllowedRange.Any, DefaultPrior: null)),
        greeting.Summaries,
        (layout, simulations) => new ProgramSimulator(program, greeting, layout, ProgramSimulator.BatchSizeFor(simulations)));
}
