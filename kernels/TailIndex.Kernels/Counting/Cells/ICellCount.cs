namespace TailIndex.Kernels;

/// <summary>Takes the single observations of a tile from its sweep.</summary>
internal unsafe interface ICellCount
{
    /// <param name="across">Their places across the rows.</param>
    /// <param name="along">Their places along them.</param>
    /// <param name="coordinates">In columns <see cref="Rim.Stride"/> apart.</param>
    /// <param name="count">Their number.</param>
    void Add(double* across, double* along, double* coordinates, int count);

    /// <summary>Completes the counts, which are added to m.</summary>
    void Finish(WorkMonitor monitor);
}
