"""What work needs, each as a SimPy resource: people, spares, berths and vessels to hire."""
